/** What is wrong with a word that held bytes which were neither UTF-8 nor UTF-16, if it did. */
export function encodingMistakeIn(word: string): string | undefined {
  return word.includes("\ufffd") ? `${word} is not UTF-8 or UTF-16; save the file as UTF-8` : undefined;
}
