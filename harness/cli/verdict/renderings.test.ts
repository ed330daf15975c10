import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { range } from '../../../engine/support/arrays.ts';
import { needTools, runTool, scratchFolder } from '../../../engine/testing/judges.ts';
import { verdictJunit } from '../../../reports/verdict/junit.ts';
import { verdictMarkdown } from '../../../reports/verdict/markdown.ts';
import { failed, passed, verdictOn } from '../../compare/testing/results.ts';
import { verdictText } from './terminal.ts';

const MARKUP = '</summary><img src=x> | **b** [l](u) `c` @someone #12 http://a.b "&\n# h\u001b[31m\u0000\ud800';
const marked = verdictOn(
  [passed(MARKUP), passed('1. b')],
  [passed(MARKUP, { power: 120, delay: 90 }), failed('1. b', MARKUP)],
  { subject: MARKUP },
);

test('the terminal says what moved and why', () => {
  const text = verdictText(
    verdictOn([passed('a'), passed('b')], [passed('a', { power: 120, delay: 103 }), passed('b')]),
  );
  expect(text).toContain('a (default): power is +20.0% (100.0 → 120.0 µW); the limit is 5%');
  expect(text).toContain('"Gatewatch-Accept: power, delay: the reason"');
  expect(text).toMatch(/Power +default +\+9.54%.*switching \+9.54%, internal 0%/s);
  expect(text).toContain('switching +20.0%, internal 0%, leakage 0%');
  expect(text).toMatch(/INV_X4 +0 → 1 +0 → 120.0/);
  expect(text).toMatch(/a \(INV, rise\) +100.0 +a \(INV, rise\) +103.0/);
  expect(text).toContain('unchanged in 1 case.');
  expect(verdictText(marked).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
});

describe('Markdown', () => {
  test("keeps users' markup as text", () => {
    const markdown = verdictMarkdown(marked);
    expect(markdown).toContain('\\| \\*\\*b\\*\\* \\[l\\](u) \\`c\\` @&#8203;someone #&#8203;12 http\\://a.b');
    expect(markdown).toContain('- 1\\. b');
    expect(new Set(markdown.match(/<[^>]*>/g))).toEqual(
      new Set(['<!-- gatewatch -->', '<details>', '<summary>', '</summary>', '</details>']),
    );
    expect(markdown).not.toMatch(/^# h|@someone/m);
    for (const table of markdown.split('\n\n').filter((block) => block.startsWith('|'))) {
      expect(new Set(table.split('\n').map((row) => row.split(/(?<!\\)\|/).length)).size).toBe(1);
    }
  });

  test.for([
    [1500, 'ünï😀'],
    [5, '<&*'.repeat(30_000)],
  ])('of %i cases is cut to fit a comment, with its verdict and its tags whole', ([count, name]) => {
    const side = (figures) => range(count).map((at) => passed(`${name}${at}`, figures));
    const markdown = verdictMarkdown(verdictOn(side({}), side({ power: 150, delay: 150 }), { subject: name }));
    expect(Buffer.byteLength(markdown)).toBeLessThanOrEqual(65_536);
    expect(markdown.length).toBeGreaterThan(40_000);
    expect(markdown).toMatch(/^<!-- gatewatch -->\n\n### gatewatch · Failed.*more are left out.*<\/details>\n$/s);
  });
});

test('JUnit is well-formed XML, with a failure for each failing case and mean', (context) => {
  needTools(context, 'python3');
  const file = join(scratchFolder(), 'junit.xml');
  writeFileSync(file, verdictJunit(marked));
  const script = `import json, sys, xml.etree.ElementTree as T
r = T.parse(sys.argv[1]).getroot()
print(json.dumps([r.attrib, [c.get('name') for c in r.iter('testcase') if c.find('failure') is not None]]))`;
  expect(JSON.parse(runTool('python3', ['-c', script, file]))).toEqual([
    { name: 'gatewatch', tests: '6', failures: '3', errors: '0' },
    ['geometric mean of power', MARKUP.replace(/[^ -~\n]/g, ' '), '1. b'],
  ]);
});
