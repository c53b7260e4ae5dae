import { expect, test } from "vitest";
import { guessLanguage } from "../../shared/media/ocr/detect-language.ts";
import { wordsIn } from "../../shared/media/ocr/engines/engine.ts";
import { languageOfText } from "../../shared/media/subtitles/text-language.ts";

const TEXTS = [
  ["eng", "<i>Where did you put the keys?</i> They were on the table."],
  ["deu", "Wo hast du die Schlüssel hingelegt? Ich weiß es nicht."],
  ["nld", "Waar heb je de sleutels gelaten? Ik weet het niet, maar ze zijn niet hier. We hebben geen tijd."],
  ["swe", "Var har du lagt nycklarna? Jag vet inte, och det är sent."],
  ["pol", "Gdzie są klucze? Nie wiem, ale jest już bardzo późno."],
  ["ron", "Unde ai pus cheile? Nu știu, dar este foarte târziu."],
  ["ukr", "Куди ти поклав ключі? Я не знаю, але вже дуже пізно."],
  ["jpn", "鍵はどこに置いたの？"],
  ["ell", "Πού έβαλες τα κλειδιά;"],
  [undefined, "Schön! Fräulein Müller?"],
  [undefined, "Hallo. Kom hier."],
  [undefined, "Det er ikke her. Du kan komme."],
  [undefined, "Mae hi yn hwyr ac mae'r trên olaf wedi mynd. Ble mae'r allweddi? Dw i ddim yn gwybod."],
  [undefined, "Where did you put the keys? Wo hast du die Schlüssel? Ich weiß nicht. They were here."],
  [undefined, "東京駅"],
  [undefined, "♪ ♪ 1999"],
];

test.each(TEXTS)("%s is the language of %j, whatever is installed", async (code, text) => {
  expect((await languageOfText(text))?.code).toBe(code);
  expect((await guessLanguage(["eng"], async () => wordsIn(text, 0.95))).sure?.code).toBe(code);
});

test("the model that reads a sample best does not name its language", async () => {
  const read = async ({ code }) =>
    code === "deu" ? wordsIn("Förlåt, älskling.", 0.95) : wordsIn("Forlat, alskling.", 0.7);
  expect((await guessLanguage(["eng", "deu"], read)).sure).toBeUndefined();
});
