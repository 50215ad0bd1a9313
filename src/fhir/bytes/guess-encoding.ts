import { Unreadable } from '../problems';

/**
 * Windows-1252 or Shift_JIS, where the sample clearly is one of them. Statistical detectors are
 * too often wrong about a few names amid ASCII markup to be trusted with the rest.
 */
export async function guessLegacyEncoding(sample: Buffer): Promise<string> {
  const { default: iconv } = await import('iconv-lite');
  // A decoder holds back a character that the end of the sample cuts in two.
  if (looksJapanese(iconv.getDecoder('shift_jis').write(sample), sample)) return 'Shift_JIS';
  if (looksWestern(iconv.decode(sample, 'windows-1252'))) return 'Windows-1252';

  throw new Unreadable(
    'BAD_ENCODING',
    'The text is not UTF-8, and its encoding cannot be told. Name it with --encoding, or save the file as UTF-8.',
  );
}

/** Kana and everyday kanji stand together, and start with bytes that other code pages seldom use. */
function looksJapanese(text: string, sample: Buffer): boolean {
  const foreign = count(text, /[\u0080-\uffff]/g);
  const inWords = count(text, /[\u3000-\u9fff\uff01-\uff5e]{2,}/g);
  const everydayLeads = count(sample.toString('latin1'), /[\x81-\x9f]/g);
  return !text.includes('\ufffd') && inWords * 2 > foreign && everydayLeads * 2 > foreign;
}

/** Accented letters stand among ASCII ones; other scripts fill whole words. */
function looksWestern(text: string): boolean {
  const foreign = count(text, /[\u0080-\uffff]/g);
  const inLongRuns = count(text, /[\u00a1-\uffff]{4,}/g);
  const symbolsInWords = count(
    text,
    /(?<=[a-z])[\u0192\u201a\u201e\u2020\u2021\u02c6\u00a3\u00a4\u00a5\u00b3\u00b9\u00bf](?=[a-z])/gi,
  );
  return !text.includes('\ufffd') && (inLongRuns + symbolsInWords) * 4 <= foreign;
}

function count(text: string, pattern: RegExp): number {
  return (text.match(pattern) ?? []).join('').length;
}
