import FFT from "fft.js";

/** Complex numbers, each as its real and its imaginary part. */
type Spectrum = Float64Array;

type Transformer = { fft: FFT; input: Float64Array; first: Spectrum; second: Spectrum };
const transformers = new Map<number, Transformer>();

function transformerFor(length: number): Transformer {
  const size = 2 ** Math.ceil(Math.log2(Math.max(length, 4)));
  const complex = (): Spectrum => new Float64Array(2 * size);
  const known = transformers.get(size) ?? { fft: new FFT(size), input: complex(), first: complex(), second: complex() };
  transformers.set(size, known);
  return known;
}

/** The lower halves of two signals' spectra, over `size` samples. They hold only until the next call. */
export function spectraOf(
  a: ArrayLike<number>,
  b: ArrayLike<number>,
): { size: number; first: Spectrum; second: Spectrum } {
  const { fft, input, first, second } = transformerFor(Math.max(a.length, b.length));
  const padded = input.subarray(0, fft.size);
  padded.fill(0).set(a);
  fft.realTransform(first, padded);
  padded.fill(0).set(b);
  fft.realTransform(second, padded);
  return { size: fft.size, first, second };
}

/** For each place in `long` at which `short` could start, the sum of their products, as a complex number. */
export function correlation(short: Float32Array, long: Float32Array): Spectrum {
  const { first, second } = spectraOf(short, long);
  const { fft, input: product } = transformerFor(long.length);
  multiplyConjugate(first, second, product);
  fft.completeSpectrum(product);
  fft.inverseTransform(first, product);
  return first;
}

// A long loop ends its function, here and in the rest of this folder: Node 20 compiles it while it runs, and would throw
// that code away at each call when it met what follows.
function multiplyConjugate(first: Spectrum, second: Spectrum, product: Spectrum): void {
  for (let re = 0, im = 1; re <= product.length / 2; re += 2, im += 2) {
    const a = first[re] as number;
    const b = first[im] as number;
    const c = second[re] as number;
    const d = second[im] as number;
    product[re] = a * c + b * d;
    product[im] = a * d - b * c;
  }
}
