import { type ReadOptions, Source } from '../../reading/source.ts';
import { readText } from '../../reading/text.ts';
import type { Recording, TimeWindow } from './recording.ts';
import { readSaif } from './saif-reader.ts';
import { readVcd } from './vcd-reader.ts';

type RecordingOptions = Pick<ReadOptions, 'onNote'> & { readonly window?: TimeWindow };

/** Reads SAIF or VCD, whichever the content is. */
export function readRecording(path: string, options: RecordingOptions = {}): Recording {
  return parseRecording(readText(path), path, options);
}

export function parseRecording(text: string, file: string, options: RecordingOptions = {}): Recording {
  const source = new Source(file, options);
  if (/^\s*\$/.test(text)) return readVcd(text, source, options.window);
  if (!/\bSAIFILE\b/i.test(text)) throw source.error('this is neither SAIF nor VCD', 1);
  if (options.window) throw source.error('SAIF holds only totals, so a time window needs a VCD', 1);
  return readSaif(text, source);
}
