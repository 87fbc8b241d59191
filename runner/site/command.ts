export async function docsCommand(..._: unknown[]): Promise<number> {
  return 2;
}
