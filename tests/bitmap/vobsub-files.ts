const word = (value) => [value >> 8, value & 255];

/** A DVD subpicture of 4x2 pixels. Each of the `later` control sequences is a delay in ticks, and then commands. */
export function subpicture({ start = 1, alphas = [0xff, 0xf0], later = [[225, 2]] } = {}) {
  const fields = [0x45, 0x67, 0x00, 0x03];
  const area = [0x01, 0x00, 0x13, 0x02, 0x00, 0x21];
  const sequences = [[0, start, 3, 0x32, 0x10, 4, ...alphas, 5, ...area, 6, 0, 4, 0, 6], ...later];
  let at = 4 + fields.length;
  const control = sequences.flatMap(([delay, ...commands], index) => {
    if (index < sequences.length - 1) at += commands.length + 5;
    return [...word(delay), ...word(at), ...commands, 0xff];
  });
  return [...word(4 + fields.length + control.length), ...word(4 + fields.length), ...fields, ...control];
}

/** A program stream with the unit in packets of `partBytes`. */
export function subFile(unit, partBytes = 2000) {
  const bytes = [];
  for (let at = 0; at < unit.length; at += partBytes) {
    const part = unit.slice(at, at + partBytes);
    bytes.push(0, 0, 1, 0xba, 0x44, 0, 4, 0, 4, 1, 0, 0, 3, 0xf8);
    bytes.push(0, 0, 1, 0xbd, ...word(part.length + 4), 0x81, 0, 0, 0x20, ...part);
  }
  return Buffer.from(bytes);
}
