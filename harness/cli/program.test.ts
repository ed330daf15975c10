import { afterEach, expect, test, vi } from 'vitest';
import { loadProgram } from '../../dist/harness/cli/program.js';
import { coloured } from '../system/terminal/colour.ts';
import { Sandbox } from '../testing/repository.ts';
import { commandsOf } from './program.ts';

afterEach(() => void vi.unstubAllEnvs());

const nameOf = (command) => (command.parent ? `${nameOf(command.parent)} ${command.name()}`.trim() : '');
const program = await loadProgram();
const NAMES = commandsOf(program).map(nameOf);

/** What the command line prints for these words, and which command it would then run. */
async function parse(words: string[]) {
  const outcome = { text: '', ran: '' };
  const write = (text) => {
    outcome.text += text;
  };
  for (const command of commandsOf(program)) {
    command.configureOutput({ writeOut: write, writeErr: write });
    if (command.commands.length === 0) command.action(() => void Object.assign(outcome, { ran: nameOf(command) }));
  }
  await program.parseAsync(words, { from: 'user' }).catch(() => {});
  return outcome;
}

test.each(NAMES)('the help of "gatewatch %s" has examples, which parse', async (name) => {
  const { text } = await parse([...name.split(' ').filter(Boolean), '--help']);
  // An example may be followed by a remark, after several blanks.
  const examples = Array.from(
    text.split(/^Examples?:$/m)[1]?.matchAll(/^ {2}gatewatch (.*?)(?: {3}.*)?$/gm) ?? [],
    (match) => match[1],
  );
  expect(examples).not.toEqual([]);
  for (const example of examples.filter((each) => !each.startsWith('help '))) {
    const words = example.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ''));
    expect(await parse(words), example).toEqual({ text: '', ran: expect.stringMatching(`^${name}`) });
  }
});

test.each([
  ['bysect', 'bisect'],
  ['golden chek', 'check'],
  ['run --suit mcnc', '--suite'],
  ['synth a.blif -o a.v --flow basline', 'baseline'],
  ['flows gp-sising', 'gp-sizing'],
])('"%s" gets a suggestion', async (line, meant) => {
  expect(await parse(line.split(' '))).toEqual({ ran: '', text: expect.stringContaining(`Did you mean ${meant}?`) });
});

test.each([
  ['run --suite quik', 'quick'],
  ['suites fetc', 'fetch'],
  ['run --engine yosis', 'yosys'],
  ['synth a.pla -o a.v --driver INV_XX2', 'INV_X2'],
  ['synth a.pla -o a.v --flow opt-p --set slak=1', 'slack'],
])('"%s" is refused with a suggestion', async (line, meant) => {
  const sandbox = new Sandbox();
  sandbox.write({ 'a.pla': '.i 1\n.o 1\n0 1\n' });
  const { status, stderr } = await sandbox.gatewatch(...line.split(' '));
  expect([status, stderr]).toEqual([2, expect.stringMatching(new RegExp(`did you mean "?${meant}"?\\?`, 'i'))]);
});

test("a flow's settings can be found from the help", async () => {
  expect((await parse(['synth', '--help'])).text).toMatch(/gatewatch\s+flows/);
  expect((await new Sandbox().gatewatch('flows', 'opt-p')).stdout).toMatch(/--set slack=NUMBER\n +\w.*default/s);
});

test('an error that nothing catches gives 2 and a short message', async () => {
  const sandbox = new Sandbox();
  sandbox.write({ 'fault.cjs': "console.log = () => setTimeout(() => { throw new TypeError('planted'); });" });
  sandbox.env.NODE_OPTIONS = '--require ./fault.cjs';
  const { status, stderr } = await sandbox.gatewatch('flows', 'baseline');
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/^gatewatch: internal error: planted\n.*GATEWATCH_DEBUG.*\n$/),
  ]);
});

test.each([
  [{ FORCE_COLOR: undefined, NO_COLOR: undefined }, 'text'],
  [{ FORCE_COLOR: '1', NO_COLOR: undefined }, '\u001b[31mtext\u001b[39m'],
  [{ FORCE_COLOR: '1', NO_COLOR: '1' }, 'text'],
])('in a pipe, %j decides on colour', (variables, expected) => {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  expect(coloured('text', 'bad')).toBe(expected);
});
