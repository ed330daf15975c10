import { execFileSync } from 'node:child_process';
import { type GeometricProgram, UNIT } from '../../../engine/methods/geometric-sizing/solver/program.ts';
import { SmoothedProgram } from '../../../engine/methods/geometric-sizing/solver/smoothed-program.ts';

/** Debian's python3-cvxopt belongs to the system's interpreter. */
export const PYTHON = '/usr/bin/python3';

/** A logarithmic coefficient, and the exponent of each variable. */
type Monomial = { readonly log: number; readonly exponents: readonly (readonly [number, number])[] };

/** Minimise the first posynomial while the others are at most 1. Points and bounds are logarithms. */
interface StandardForm {
  readonly posynomials: Monomial[][];
  readonly start: number[];
  readonly lower: number[];
  readonly upper: number[];
}

/** An interior-point method needs every variable bounded. No arrival time, slew or load moves by e to this power. */
const LOG_ROOM = 12;

// `solvers.gp` builds a dense Hessian for every constraint, so this hands the same functions to `solvers.cp` as sparse matrices.
const SCRIPT = `
import json, sys
from cvxopt import div, exp, log, matrix, mul, solvers, spdiag, spmatrix
solvers.options.update(show_progress=False, maxiters=200, abstol=1e-5, reltol=1e-5, feastol=1e-5)
job = json.load(sys.stdin)
terms = [(row, term) for row, posynomial in enumerate(job["posynomials"]) for term in posynomial]
n, rows = len(job["start"]), len(job["posynomials"])
entries = [(float(power), k, variable) for k, (_, term) in enumerate(terms) for variable, power in term["exponents"]]
A = spmatrix(*map(list, zip(*entries)), (len(terms), n))
b = matrix([float(term["log"]) for _, term in terms])
S = spmatrix(1.0, [row for row, _ in terms], range(len(terms)))
def F(x=None, z=None):
    if x is None:
        return rows - 1, matrix(job["start"], tc="d")
    y = A * x + b
    if max(abs(y)) > 300:
        return None
    e = exp(y)
    sums = S * e
    p = div(e, S.T * sums)
    Df = S * spdiag(p) * A
    if z is None:
        return log(sums), Df
    return log(sums), Df, A.T * spdiag(mul(p, S.T * z)) * A - Df.T * spdiag(z) * Df
G = spmatrix([1.0] * n + [-1.0] * n, range(2 * n), list(range(n)) * 2)
h = matrix(job["upper"] + [-bound for bound in job["lower"]], tc="d")
solution = solvers.cp(F, G, h)
print(json.dumps({"status": solution["status"], "objective": exp(F(solution["x"])[0][0])}))
`;

/** The optimum of a program by CVXOPT, which gets it in standard form: a variable for every maximum and sum. */
export function solveWithCvxopt(program: GeometricProgram): { status: string; objective: number; variables: number } {
  const form = standardForm(program);
  const printed = execFileSync(PYTHON, ['-B', '-c', SCRIPT], {
    input: JSON.stringify(form),
    encoding: 'utf8',
    env: { ...process.env, OMP_NUM_THREADS: '1' },
  });
  return { ...JSON.parse(printed), variables: form.start.length };
}

function standardForm(program: GeometricProgram): StandardForm {
  const { firstBranch, firstTerm, coefficients, factors, bases, exponents } = program;
  const form: StandardForm = { posynomials: [[]], start: [], lower: [], upper: [] };
  const monomials: Monomial[] = [];
  const addVariable = (start: number, lower: number, upper: number): Monomial => {
    form.lower.push(lower);
    form.upper.push(upper);
    return { log: 0, exponents: [[form.start.push(start) - 1, 1]] };
  };
  const evaluation = new SmoothedProgram(program);
  monomials[UNIT] = constant(1);
  for (const { quantity, min, max, start } of program.variables) {
    evaluation.values[quantity] = start;
    monomials[quantity] = min === max ? constant(min) : addVariable(Math.log(start), Math.log(min), Math.log(max));
  }
  evaluation.evaluate(true);
  for (let quantity = 1; quantity < program.quantityCount; quantity++) {
    if (exponents[quantity] !== 0) monomials[quantity] = raised(monomials[bases[quantity]], exponents[quantity]);
    const branches: Monomial[][] = [];
    for (let branch = firstBranch[quantity]; branch < firstBranch[quantity + 1]; branch++) {
      const terms = Array.from({ length: firstTerm[branch + 1] - firstTerm[branch] }, (_, k) => firstTerm[branch] + k);
      branches.push(
        terms.map((term) =>
          times(constant(coefficients[term]), monomials[factors[2 * term]], monomials[factors[2 * term + 1]]),
        ),
      );
    }
    if (branches.length === 1 && branches[0].length === 1) monomials[quantity] = branches[0][0];
    else if (branches.length > 0) {
      const start = Math.log(evaluation.values[quantity]);
      monomials[quantity] = addVariable(start, start - LOG_ROOM, start + LOG_ROOM);
      for (const terms of branches)
        form.posynomials.push(terms.map((term) => times(term, raised(monomials[quantity], -1))));
    }
  }
  for (const { quantity, max } of program.limits)
    form.posynomials.push([times(monomials[quantity], constant(1 / max))]);
  form.posynomials[0].push(monomials[program.objective]);
  return form;
}

function constant(value: number): Monomial {
  return { log: Math.log(value), exponents: [] };
}

function raised({ log, exponents }: Monomial, power: number): Monomial {
  return { log: log * power, exponents: exponents.map(([variable, exponent]) => [variable, exponent * power]) };
}

/** A variable may occur twice: CVXOPT adds up entries at the same place. */
function times(...factors: Monomial[]): Monomial {
  return {
    log: factors.reduce((total, { log }) => total + log, 0),
    exponents: factors.flatMap(({ exponents }) => exponents),
  };
}
