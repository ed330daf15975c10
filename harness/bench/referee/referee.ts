import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import type { ConditionSpec } from '../../../engine/frontend/load-conditions.ts';
import { InputError } from '../../../engine/support/errors.ts';

export interface Submission {
  readonly source: string;
  /** A Verilog file. */
  readonly netlist: string;
}

export interface Judgement {
  readonly equivalent: boolean;
  readonly area: number;
  readonly powerUw: number;
  /**
   * The referee times under a clock of 100,000 ns, at which OpenSTA cannot tell slacks within 0.1 ns apart and
   * may report a path that is not the longest.
   */
  readonly delayNs: number;
  /** From the same OpenSTA script under a clock of 100 ns. */
  readonly longestPathNs: number;
}

const DRIVER = `
import json, re, sys, tempfile
from pathlib import Path
job = json.load(sys.stdin)
sys.path.insert(0, job["tools"])
import referee
spec = job["conditions"]
library = referee.Library(referee.Conditions(Path(spec["liberty"][0]), spec["driver"], float(spec["loadFf"]), tuple(spec["dontUse"])))
for submission in job["submissions"]:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        netlist = referee.Netlist(Path(submission["netlist"]), library, scratch)
        delay = referee.delay_ns(netlist, library, scratch)
        script = scratch / "sta.tcl"
        script.write_text(script.read_text().replace("-period 100000", "-period 100"))
        report = referee.tool("sta", "-no_splash", "-no_init", "-exit", str(script))
        print(json.dumps({
            "equivalent": referee.is_equivalent(Path(submission["source"]), netlist, scratch),
            "area": sum(float(cell.attrs["area"]) for cell, _ in netlist.instances),
            "powerUw": sum(referee.power_uw(netlist, library).values()),
            "delayNs": delay,
            "longestPathNs": float(re.search(r"([\\d.]+)\\s+data arrival time", report)[1]) * library.second * 1e9,
        }))
`;

/**
 * The figures of an outside referee for combinational netlists: `tools/referee.py` in a folder of GATEWATCH_DATA,
 * which drives Yosys, ABC and OpenSTA. It takes one Liberty file, and needs a driver.
 */
export function judgeNetlists(submissions: readonly Submission[], spec: ConditionSpec): Judgement[] {
  const folders = (process.env.GATEWATCH_DATA ?? '').split(delimiter).filter(Boolean);
  const tools = folders
    .map((folder) => resolve(folder, 'tools'))
    .find((path) => existsSync(resolve(path, 'referee.py')));
  if (!tools) throw new InputError('this benchmark needs tools/referee.py in a folder of GATEWATCH_DATA');
  const conditions = { ...spec, loadFf: spec.loadFf ?? 5, dontUse: spec.dontUse ?? [] };
  const input = JSON.stringify({ tools, conditions, submissions });
  const lines = execFileSync('python3', ['-B', '-c', DRIVER], { input, encoding: 'utf8' }).split('\n');
  return lines.filter(Boolean).map((line) => JSON.parse(line));
}
