// Suggestions for a word that is misspelt.

/** The largest share of a word's letters that may be wrong, if it is to be a slip for another. */
const MOST_WRONG = 0.38;

/** Returns the end of a message that names the known word most like `word`, if one is close. */
export function didYouMean(
  word: string,
  known: string[],
  show = (each: string) => `"${each}"`,
): string {
  const letters = (text: string) => [...text].sort().join();
  const scores = known.map((each) => {
    // Letters in the wrong order are a slip, however short the word.
    if (letters(word) === letters(each)) return 0;
    const distance = editDistance(word.toLowerCase(), each.toLowerCase());
    return distance / Math.max(word.length, each.length);
  });
  const guess = known[scores.indexOf(Math.min(MOST_WRONG, ...scores))];
  return guess ? `; did you mean ${show(guess)}?` : "";
}

/** Returns how many letters must be added, removed or replaced to turn one word into the other. */
export function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swap = above[j]! + Number(a[i] !== b[j]);
      row.push(Math.min(swap, above[j + 1]! + 1, row[j]! + 1));
    }
    above = row;
  }
  return above[b.length]!;
}
