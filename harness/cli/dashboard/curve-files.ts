import { join } from 'node:path';
import { decodeText } from '../../../engine/reading/text.ts';
import { messageOf } from '../../../engine/support/errors.ts';
import { sha256 } from '../../../suites/content-hash.ts';
import { parseJson } from '../../../suites/json-file.ts';
import { type CurveRecord, curveRecordSchema } from '../../records/curve-record.ts';
import { namesIn } from '../../records/folders.ts';
import { type OnSkip, Store } from '../../records/store.ts';
import { checkJsonSize, readStored } from '../../records/untrusted.ts';

const FOLDER = 'curves';

/** Adds an immutable file to the store, and returns its path. */
export function storeCurves(storeDir: string, curves: Omit<CurveRecord, 'format' | 'version' | 'createdAt'>): string {
  const record = { format: 'gatewatch-curves', version: 1, createdAt: new Date().toISOString(), ...curves };
  const text = `${JSON.stringify(curveRecordSchema.parse(record))}\n`;
  return new Store(storeDir).put(`${FOLDER}/${sha256(text).slice(0, 20)}.json`, text);
}

export function readCurves(storeDir: string, onSkip: OnSkip): CurveRecord[] {
  const names = namesIn(join(storeDir, FOLDER)).filter((name) => name.endsWith('.json'));
  return names.flatMap((name) => {
    const file = join(storeDir, FOLDER, name);
    try {
      const bytes = readStored(file);
      checkJsonSize(bytes, file);
      return [parseJson(decodeText(bytes, file), file, curveRecordSchema)];
    } catch (error) {
      onSkip(messageOf(error));
      return [];
    }
  });
}
