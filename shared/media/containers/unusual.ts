/** A file that playfit's own editors and writers leave to ffmpeg. The message says what is damaged or rare in it. */
export class UnusualFile extends Error {
  override readonly name = "UnusualFile";
}

/** What `work` gives, or nothing if it meets an unusual file. */
export async function unlessUnusual<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof UnusualFile) return undefined;
    throw error;
  }
}

/** Bytes of the film are not as they were written. ffmpeg checks no sums, and gives such bytes a new one. */
export class WrongChecksum extends UnusualFile {}
