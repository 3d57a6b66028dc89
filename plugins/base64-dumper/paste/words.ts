const NAME_PART = /^([A-Z]*|[A-Z]?[a-z]+|[A-Z]?[a-z]{2,}([A-Z][a-z]{2,}|[A-Z]{2,5}$)+)\d*$/;
/** Too short for their spelling to tell. */
const SHORT_WORD = /^([Hh]i|[Oo]k|OK|[Nn]o|AUTH|FYI)$/;

/** Whether `text` is spelled as people spell names, and is not the base64 of a plain text. */
export function isName(text: string): boolean {
  const parts = text.split(/[\W_]/);
  if (text.includes("AAA") || !parts.every((part) => NAME_PART.test(part))) return false;
  if (parts.length > 1 || text.length < 3 || text.length % 4 === 1) return true;
  return !/^([a-z\d\n ,.?!]+|[ -~]{5,})$/i.test(atob(text));
}

/** Whether `text` is a number, or a name that can be spoken. */
export function isWord(text: string): boolean {
  const spoken = /[aeiouy]/i.test(text) && !/[^aeiouy\d_.-]{5}/i.test(text);
  const spelled = /^(?=.*[a-z]{2}|.{5})[A-Za-z][\w.-]{2,39}$/.test(text);
  return /^\d{3,}$/.test(text) || SHORT_WORD.test(text) || spoken && spelled && isName(text);
}

/** Whether `text` starts with a word that is not as wide as wrapping would make it. */
export function startsWithStrayWord(text: string): boolean {
  const [word, next, third] = text.matchAll(/[\w+/=.-]+/g).map(([run]) => run.length);
  return isWord(text.slice(0, word)) && !(third ? next === word && third <= word : next <= word);
}
