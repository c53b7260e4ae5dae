/** A file that playfit's own editors and writers leave to ffmpeg. The message says what is damaged or rare in it. */
export class UnusualFile extends Error {
  override readonly name = "UnusualFile";
}
