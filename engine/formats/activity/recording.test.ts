import { expect, test } from 'vitest';
import { needData } from '../../testing/judges.ts';
import { SAIF, VCD } from '../testing/samples.ts';
import { parseRecording, readRecording } from './read.ts';
import type { Recording } from './recording.ts';
import { writeSaif } from './saif-writer.ts';

/** `[low ns, high ns, toggles]` by path. */
function figuresOf({ root }: Recording) {
  const figures: Record<string, number[]> = {};
  const scopes = [{ scope: root, path: '' }];
  for (const { scope, path } of scopes) {
    for (const child of scope.children) scopes.push({ scope: child, path: `${path}${child.name}/` });
    for (const { name, lowNs, highNs, toggles } of scope.signals) {
      figures[path + name] = [lowNs, highNs, toggles].map((figure) => Number(figure.toFixed(6)));
    }
  }
  return figures;
}

const EXPECTED = {
  'tb/dut/a': [60, 30, 3],
  'tb/dut/bus[1]': [100, 0, 0],
  'tb/dut/bus[0]': [75, 25, 2],
  'tb/dut/n(1)': [0, 0, 0],
  'tb/dut/g/Y': [50, 50, 4],
};

test.for([
  ['SAIF', SAIF],
  ['VCD', VCD],
])('%s is read, and survives being written as SAIF', ([, text]) => {
  const recording = parseRecording(text, 'test');
  expect(recording.durationNs).toBe(100);
  expect(figuresOf(recording)).toEqual(EXPECTED);
  expect(figuresOf(parseRecording(writeSaif(recording), 'again'))).toEqual(EXPECTED);
});

const dump = (variable: string, changes: string) =>
  parseRecording(`$timescale 1 us $end $var wire ${variable} $end $enddefinitions $end\n${changes}`, 'test');

test('a dump counts from its first time, and not while it is off', () => {
  const recording = dump('1 ! a', '#10 0! #11 1! #12 $dumpoff x! $end #50 $dumpon 1! $end #53');
  expect([recording.durationNs, figuresOf(recording)]).toEqual([5000, { a: [1000, 4000, 1] }]);
});

test('a rising range, and a short value that starts unknown', () => {
  expect(figuresOf(dump('3 ! d[0:2]', '#0 bx1 ! #1 b10 ! #2'))).toEqual({
    'd[0]': [1000, 0, 0],
    'd[1]': [0, 1000, 0],
    'd[2]': [1000, 1000, 1],
  });
});

test('padding gives way when a value shrinks or turns unknown', () => {
  expect(figuresOf(dump('3 ! d [2:0]', '#0 b110 ! #1 b1 ! #2 bx ! #3 b0 ! #4'))).toEqual({
    'd[0]': [2000, 1000, 2],
    'd[1]': [2000, 1000, 1],
    'd[2]': [2000, 1000, 1],
  });
});

test('packed arrays, times, and a blank between a level and its code', () => {
  expect(Object.keys(figuresOf(dump('4 ! m [1:0][1:0] $end $var time 2 t now', '#0 b1 ! b1 t #1')))).toHaveLength(6);
  expect(figuresOf(dump('1 ! a', '#0 0 ! #1 1 ! #3'))).toEqual({ a: [1000, 2000, 1] });
});

test.for([
  [SAIF.slice(0, 300), 'cut off'],
  [SAIF.replace('backward', 'forward'), 'test:1: this is a forward SAIF file'],
  [SAIF.replace('(TC 3)', '(TC -3)'), 'test:7: TC takes a number'],
  [SAIF.replace('(DURATION 1000)', ''), 'DURATION'],
  [VCD.slice(0, 120), 'cut off'],
  [VCD.replace('#750', '#75'), 'test:16: the time "#75"'],
  [VCD.replace('#800 1!', '#800 1?'), 'test:17: no variable has the code "?"'],
  ['module m;', 'neither SAIF nor VCD'],
])('bad file %# is refused', ([text, message]) => {
  expect(() => parseRecording(text, 'test')).toThrow(message);
});

test("our summary of a real dump equals another tool's", (context) => {
  const [ours, theirs] = ['vcd', 'saif'].map((format) =>
    figuresOf(readRecording(needData(context, `benchmarks/gcd/gcd_sky130hd.${format}.gz`))),
  );
  expect(Object.keys(ours).length).toBeGreaterThan(7000);
  expect(theirs).toMatchObject(ours);
});
