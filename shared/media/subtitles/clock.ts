const CLOCK = /^(-?)(?:(\d{1,5}) ?: ?)?(\d{1,3}) ?: ?(\d{1,2})(?: ?[,.:،] ?(\d{0,9}))?$/;

/** Seconds from `h:mm:ss,fff`, where the hours and the fraction may be absent and any separator may lead the fraction. */
export function parseClock(text: string): number | undefined {
  const match = CLOCK.exec(text.trim());
  if (!match) return undefined;
  const [, minus, hours = 0, minutes, seconds, fraction = ""] = match;
  // Programs that round 999.6 ms up write it as ",1000".
  const milliseconds = fraction === "1000" ? 1000 : Math.round(Number(`0.${fraction}`) * 1000);
  const total = ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000 + milliseconds;
  return (minus ? -total : total) / 1000;
}

export type ClockStyle = { hourDigits: number; separator: string; fractionDigits: number };

export function formatClock(seconds: number, { hourDigits, separator, fractionDigits }: ClockStyle): string {
  const perSecond = 10 ** fractionDigits;
  const ticks = Math.round(Math.max(seconds, 0) * perSecond);
  const whole = Math.floor(ticks / perSecond);
  const padded = (value: number, digits: number): string => String(Math.floor(value)).padStart(digits, "0");
  const clock = [padded(whole / 3600, hourDigits), padded((whole / 60) % 60, 2), padded(whole % 60, 2)].join(":");
  return `${clock}${separator}${padded(ticks % perSecond, fractionDigits)}`;
}
