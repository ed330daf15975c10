import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { parseLiberty } from '../../formats/liberty/read.ts';
import { cellOf, FLIP_FLOP, GENLIB, libraryText, NAND, readTexts } from '../../formats/liberty/testing/samples.ts';
import { folderWith } from '../../formats/testing/circuits.ts';
import { lookUp } from '../../library/table.ts';
import { InputError } from '../../support/errors.ts';
import { needData, needDataFiles, needOsu018, needTools, runTool, scratchFolder } from '../../testing/judges.ts';
import { throughCache } from './cache.ts';
import { readLibrary } from './load.ts';

const SAMPLE = libraryText(NAND + FLIP_FLOP);

test.for([SAMPLE, GENLIB])('packing, encoding and line ends change nothing (%#)', (text) => {
  const crlf = text.replaceAll('\n', '\r\n').replaceAll('  ', '\t');
  for (const form of [crlf, `\ufeff${text.trimEnd()}`, Buffer.from(`\ufeff${crlf}`, 'utf16le'), gzipSync(text)]) {
    expect(readTexts(form).cells).toEqual(readTexts(text).cells);
  }
});

test.for([
  ['', 'the file is empty'],
  ['<!DOCTYPE html><html></html>', 'this is an HTML page'],
  ['library (x) { }', 'the library has no cells'],
  ['technology (x) { }', 'neither Liberty nor genlib'],
])('%j is refused', ([text, message]) => {
  expect(() => readTexts(text)).toThrow(message);
});

describe('several files', () => {
  const inPicoseconds = libraryText(NAND.replace('NAND', 'FAST'))
    .replace('1ns', '1ps')
    .replace('1, pf', '1, ff')
    .replace('sample', 'other');

  test('keep their own templates and units, in either order or joined into one', () => {
    const library = readTexts(SAMPLE, inPicoseconds);
    expect([...library.cells.keys()]).toEqual(['DFF', 'FAST', 'NAND']);
    expect(lookUp(cellOf(library, 'NAND').outputs[0].arcs[0].delayNs, 0.3, 4)).toBeCloseTo(8);
    expect(lookUp(cellOf(library, 'FAST').outputs[0].arcs[0].delayNs, 0.0003, 0.004)).toBeCloseTo(0.008, 6);
    for (const other of [readTexts(inPicoseconds, SAMPLE), readTexts(inPicoseconds + SAMPLE)]) {
      expect(other).toEqual(library);
      expect([...other.cells.keys()]).toEqual([...library.cells.keys()]);
    }
  });

  test('may repeat a cell, but not contradict one', () => {
    expect(readTexts(SAMPLE, SAMPLE).cells.size).toBe(2);
    expect(() => readTexts(SAMPLE, SAMPLE.replace('area : 4', 'area : 5'))).toThrow(
      /cells 1.lib: .*cells 0.lib defines NAND/,
    );
  });
});

test('cells are barred by the library and by globs', () => {
  const file = join(folderWith({ 'a.lib': SAMPLE.replace('area : 4', 'dont_use : true') }), 'a.lib');
  const barred = (dontUse) => [...readLibrary([file], { dontUse }).cells.values()].map((cell) => cell.dontUse);
  expect(barred([])).toEqual([false, true]);
  expect(barred(['', 'D?F*'])).toEqual([true, true]);
});

describe('the cache', () => {
  const padded = (text) => `/*${' '.repeat(40_000)}*/\n${text}`;
  function setUp() {
    const folder = folderWith({ 'a.lib': padded(SAMPLE) });
    vi.stubEnv('GATEWATCH_CACHE', join(folder, 'cache'));
    onTestFinished(() => void vi.unstubAllEnvs());
    const file = join(folder, 'a.lib');
    const parse = vi.fn(() => parseLiberty(readFileSync(file, 'utf8'), file));
    const entries = () =>
      readdirSync(join(folder, 'cache/libraries')).map((name) => join(folder, 'cache/libraries', name));
    return { folder, file, parse, entries, load: () => throughCache(file, parse) };
  }

  test('gives back exactly what was parsed, until the content changes', () => {
    const { file, parse, load } = setUp();
    expect(load()).toStrictEqual(load());
    expect(parse).toHaveBeenCalledTimes(1);
    writeFileSync(file, padded(SAMPLE.replace('area : 4', 'area : 5')));
    expect(cellOf(load()[0], 'NAND').area).toBe(5);
  });

  test('replaces a damaged entry', () => {
    const { parse, entries, load } = setUp();
    const expected = load();
    const bytes = readFileSync(entries()[0]);
    for (const damaged of [bytes.subarray(0, 100), bytes.with(-1, bytes.at(-1) ^ 1), '']) {
      writeFileSync(entries()[0], damaged);
      expect([load(), load()]).toEqual([expected, expected]);
    }
    expect(parse).toHaveBeenCalledTimes(4);
  });

  test('is harmless when it cannot be written', () => {
    const { folder, parse, load } = setUp();
    writeFileSync(join(folder, 'cache'), 'a file in its place');
    expect(load()).toEqual(load());
    expect(parse).toHaveBeenCalledTimes(2);
  });

  test('does not grow without end', () => {
    const { file, entries, load } = setUp();
    for (let area = 0; area < 35; area++) {
      writeFileSync(file, padded(SAMPLE.replace('area : 4', `area : ${area}`)));
      load();
    }
    expect(entries()).toHaveLength(32);
  });
});

test('Liberty that is cut off anywhere is refused', () => {
  for (let length = 1; length < SAMPLE.trimEnd().length; length++) {
    expect(() => parseLiberty(SAMPLE.slice(0, length), 'x')).toThrow(InputError);
  }
});

describe('real libraries', () => {
  const summary = ({ cells, voltageV }) => [
    cells.size,
    [...cells.values()].filter(({ storage }) => storage).length,
    voltageV,
  ];

  test('sky130hd', (context) => {
    const library = readLibrary([needData(context, 'libraries/sky130hd_tt.lib.gz')]);
    expect(summary(library)).toEqual([428, 63, 1.8]);
    expect(cellOf(library, 'sky130_fd_sc_hd__dlxtn_1').storage.trigger).toBe('low');
  });

  test("ASAP7's split files, whose leakage is listed by state and supply", (context) => {
    const library = readLibrary(needDataFiles(context, 'libraries/asap7'));
    expect(summary(library)).toEqual([219, 23, 0.7]);
    expect(cellOf(library, 'NAND2x1_ASAP7_75t_R').leakageUw * 1e6).toBeCloseTo(91.2, 1);
  });

  test("osu018, whose load axis comes first, gives OpenSTA's delays", (context) => {
    needTools(context, 'sta');
    const file = needOsu018(context);
    const library = readLibrary([file]);
    expect(summary(library)).toEqual([32, 4, 1.8]);
    const folder = scratchFolder();
    writeFileSync(join(folder, 'top.v'), 'module top(a, y); input a; output y; INVX2 g(.A(a), .Y(y)); endmodule\n');
    const script = `read_liberty {${file}}; read_verilog top.v; link_design top; set_input_transition 0.2 a; set_load 0.07 y
      report_checks -unconstrained -rise_to y -digits 6`;
    writeFileSync(join(folder, 'run.tcl'), script);
    const log = runTool('sta', ['-no_splash', '-no_init', '-exit', 'run.tcl'], folder);
    const [arc] = cellOf(library, 'INVX2').outputs[0].arcs;
    expect(lookUp(arc.delayNs, 0.2, 70)).toBeCloseTo(Number(/([\d.]+)\s+data arrival time/.exec(log)[1]), 5);
  });
});
