import type { Finding, Verdict } from '../../harness/compare/verdict.ts';
import { formatChange } from '../../harness/records/format.ts';
import { describeFinding, describeProofs, headlineOf } from './outline.ts';

interface TestCase {
  readonly group: string;
  readonly name: string;
  readonly findings: readonly Pick<Finding, 'message' | 'accepted'>[];
  readonly output: string;
}

/** One test for each case and each mean, and one for the suite as a whole. A test fails as the gate does. */
export function verdictJunit(verdict: Verdict): string {
  const { suite, findings, doubts, means, cases } = verdict;
  const notes = [
    headlineOf(verdict),
    ...describeProofs(verdict),
    ...doubts.map(({ message }) => message),
    ...verdict.notes,
  ];
  const unplaced = new Set(findings);
  const take = (belongs: (finding: Finding) => boolean): Finding[] =>
    [...unplaced].filter((finding) => belongs(finding) && unplaced.delete(finding));
  const caseTests = cases.map(({ name, flow, status, changes }) => ({
    group: `${suite}.${flow}`,
    name,
    findings: take((finding) => finding.case === name && finding.flow === flow),
    output: [
      status,
      ...Object.entries(changes).map(([metric, moved]) => `${metric} ${formatChange(moved?.ratio ?? 1)}`),
    ].join(', '),
  }));
  const meanTests = means.map(({ flow, metric, ratio }) => ({
    group: `${suite}.${flow}`,
    name: `geometric mean of ${metric}`,
    findings: take((finding) => finding.case === undefined && finding.flow === flow && finding.metric === metric),
    output: formatChange(ratio),
  }));
  const whole = { group: suite, name: 'the suite as a whole', findings: [...unplaced], output: notes.join('\n') };
  return report(suite, [whole, ...meanTests, ...caseTests], 'failure');
}

/** What stands in a verdict's place when there is none. */
export function undecidedJunit(cause: string): string {
  return report(
    'gatewatch',
    [{ group: 'gatewatch', name: 'verdict', findings: [{ message: cause }], output: '' }],
    'error',
  );
}

function report(suite: string, tests: readonly TestCase[], outcome: 'failure' | 'error'): string {
  const bad = tests.filter(({ findings }) => findings.some((finding) => !finding.accepted)).length;
  const counts = `tests="${tests.length}" failures="${outcome === 'failure' ? bad : 0}" errors="${outcome === 'error' ? bad : 0}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="gatewatch" ${counts}>`,
    `  <testsuite name="${xmlText(suite)}" ${counts}>`,
    ...tests.flatMap((test) => testLines(test, outcome)),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}

function testLines({ group, name, findings, output }: TestCase, outcome: string): string[] {
  const open = findings.filter((finding) => !finding.accepted).map(({ message }) => xmlText(message));
  const said = [output, ...findings.filter((finding) => finding.accepted).map(describeFinding)].join('\n');
  return [
    `    <testcase classname="${xmlText(group)}" name="${xmlText(name)}">`,
    ...(open.length > 0 ? [`      <${outcome} message="${open[0]}">${open.join('\n')}</${outcome}>`] : []),
    ...(said ? [`      <system-out>${xmlText(said)}</system-out>`] : []),
    '    </testcase>',
  ];
}

/** XML 1.0 cannot hold most control characters or a lone surrogate, even as references. */
function xmlText(text: string): string {
  return text.replace(/[&<>"\n]/g, (sign) => `&#${sign.charCodeAt(0)};`).replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ');
}
