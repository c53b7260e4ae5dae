export async function striptracks(_args: string[]): Promise<number> {
  return 20;
}
