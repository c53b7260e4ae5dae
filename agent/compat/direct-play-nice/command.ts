export async function directPlayNice(_args: string[]): Promise<number> {
  return 1;
}
