/** What to do about each of the Arr's reasons for turning a release away. The first that fits is taken. */
const ADVICE: [RegExp, string][] = [
  [/blocklist|blacklist/i, "To try it again, take it off the blocklist under Activity."],
  [/(?:in|already) queue|recent grab/i, "Another release is on its way; wait for it, or take it off the queue."],
  [/upgrades? (?:are|is) not allowed|not allow upgrades/i, "Allow upgrades in the quality profile."],
  [/existing file|meets cutoff/i, "The file that you have counts as good enough; raise the cutoff to replace it."],
  [/custom formats?.*minimum/i, "Lower the profile's minimum score, or raise the scores of this release's formats."],
  [/wanted.*but found|language/i, "If you want this language, change the profile's language."],
  [/not wanted in profile/i, "If you want this quality, allow it in the quality profile."],
  [
    /larger than|smaller than|too big|maximum size/i,
    "If the size suits you, widen the limits under Settings, Quality.",
  ],
  [/seeders/i, "Choose a release with more seeders, or lower the indexer's minimum."],
  [/delay|minimum age/i, "It is only being held back; wait, or grab it by hand."],
  [/retention/i, "It is older than your provider keeps; choose a newer one."],
  [/required terms|ignored terms/i, "A release profile turns it away; change its terms if you want it."],
  [/not monitored/i, "Monitor the item, or grab this by hand."],
  [
    /unknown (?:series|movie)|wrong |unable to (?:parse|identify)/i,
    "It may be something else; check before you grab it.",
  ],
];

export const adviceOn = (rejections: readonly string[]): string[] =>
  rejections.flatMap((rejection) => ADVICE.find(([pattern]) => pattern.test(rejection))?.[1] ?? []);
