/** A software adapter is far slower than wasm. Without HTTPS there is none at all. */
type Adapter = "real" | "software" | "none";

export async function findAdapter(): Promise<Adapter> {
  const adapter = await navigator.gpu?.requestAdapter().catch(() => null);
  if (!adapter) return "none";
  return adapter.info?.isFallbackAdapter ? "software" : "real";
}
