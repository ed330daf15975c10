import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Source } from '../../reading/source.ts';
import { InputError } from '../../support/errors.ts';
import { needTools, runTool, scratchFolder } from '../../testing/judges.ts';
import { formatList, parseList } from './lists.ts';
import { createInterpreter } from './tcl.ts';

function run(script, notes = []) {
  return createInterpreter(new Source('a.tcl', { onNote: (note) => notes.push(note) }), { HOME: '/h' }).runFile(script);
}

function outcomeOf(script) {
  try {
    return run(script);
  } catch (error) {
    if (error instanceof InputError) return 'error';
    throw error;
  }
}

/** Each script gets an interpreter of its own. */
function tclshOutcomes(scripts) {
  const folder = scratchFolder();
  const lines = scripts.map((script) => `try_one ${Buffer.from(script).toString('hex')}`);
  const driver = `proc try_one {hex} {
    interp create -safe child
    if {[catch {child eval [binary format H* $hex]} result]} {set result error}
    binary scan $result H* hex; puts $hex; interp delete child
  }`;
  writeFileSync(join(folder, 'all.tcl'), [driver, ...lines].join('\n'));
  return runTool('tclsh', ['all.tcl'], folder)
    .split('\n')
    .slice(0, -1)
    .map((hex) => Buffer.from(hex, 'hex').toString());
}

function expectLikeTclsh(scripts) {
  const expected = tclshOutcomes(scripts);
  expect(scripts.map((script) => [script, outcomeOf(script)])).toEqual(
    scripts.map((script, k) => [script, expected[k]]),
  );
}

const SCRIPTS = String.raw`
set a 5; set b "$a [expr {$a * 2}] \$a \[x\] \x41\101\u0041\t."
set a(x) 1; set i x; set {b c} 2; list $a($i) $a([set i]) ${'$'}{b c} $ a$
set a {x $y [z] \n {nested {twice}}}
set a 1 ;# a comment [error no] ¶ # another \¶ set a 2 ¶ set a
list a \¶    b {c \¶  d} "e \¶  f"
list {*}{a b} {*}[list c {d e}] {*} x#y
set a {x}y
set a "x
set a [list b
set a $missing
expr 5 / 2 + -7 / 2 + -7 % 3 + 7 % -3
list [expr 5 * .2] [expr 1/3.] [expr 1e3] [expr 1e-5] [expr 1e17] [expr 1e16] [expr 0.0001] [expr 010 + 0x10 + 0b11]
list [expr 2 ** 3 ** 2] [expr -2 ** 2] [expr 2 ** 70] [expr 2 ** -1] [expr 2.0 ** -1] [expr 1 << 65] [expr -9 >> 1]
list [expr {1 ? 2 : [error no]}] [expr {0 && [error no]}] [expr {1 || $no}] [expr {!true || no}] [expr {0 ? 1 : 0 ? 2 : 3}]
list [expr {"a" eq "a"}] [expr {"1.0" == 1}] [expr {"1.0" eq 1}] [expr {"b" > "a"}] [expr {"x" in {w x}}] [expr {1 ni {1 2}}]
list [expr round(2.5)] [expr round(-2.5)] [expr int(-2.7)] [expr ceil(2.1)] [expr double(3)] [expr max(1, 2.5, 2)] [expr min(3,2)] [expr abs(-4)] [expr pow(2,3)] [expr fmod(7,4)] [expr sqrt(16)]
expr 1 / 0
expr 1 +
expr {abc}
expr 5 % 2.0
set x 3; if {$x > 5} {set r a} elseif {$x > 2} then {set r b} else {set r c}
if 0 {set r a} {set r b}
for {set i 0} {$i < 9} {incr i} {if {$i == 2} continue; if {$i > 4} break; lappend r $i}; set r
set i 0; while 1 {if {[incr i 2] > 7} break}; set i
foreach {a b} {1 2 3} c {x y z} {append r $a-$b-$c,}; set r
proc f {a {b 2} args} {return "$a $b $args"}; list [f 1] [f 1 3] [f 1 3 4 {5 6}]
proc f {a} {}; f
proc fact n {expr {$n < 2 ? 1 : $n * [fact [expr $n - 1]]}}; fact 25
set g 1; proc f {} {global g; incr g; set ::h 5; info exists h}; list [f] $g $h
proc add {name n} {upvar $name v; incr v $n; uplevel 1 {set w 7}}; set x 1; add x 4; list $x $w
list [catch {error oops} m] $m [catch {set a 1} m] $m [catch break] [catch {return 3} m] $m
proc f {} {return -code error bad}; list [catch f m] $m
list [switch b {a {list 1} b - c {list 2} default {list 3}}] [switch -glob -- xyz x* {list 4} default {list 5}] [switch q {a {list 1}}]
set a 1; unset a; unset -nocomplain b; info exists a
array set a {x 1 y 2}; set a(z) 3; array unset a y; list [lsort [array names a]] [array size a] [array exists a] [array get a x]
set a 1; set a(x) 2
set d [dict create a 1 b {c 2}]; dict set d e 3; dict for {k v} $d {lappend r $k}; list $r [dict get $d b c] [dict exists $d z] [dict keys $d] [dict size $d]
set l {a {b c} "d e" f\ g}; list [llength $l] [lindex $l 1 0] [lindex $l end] [lindex $l end-1] [lindex $l 9] [lrange $l 1 2] [lreverse $l]
list [lreplace {a b c} 1 1] [lreplace {a b c} 0 end-1 x y] [lreplace {a b c} -1 -1] [linsert {a b} 1 x] [linsert {a b} end x]
list [lsearch {ab cd} c*] [lsearch -exact {a* b} b] [lsearch {a} z] [lsearch -all -inline -not {a b ab} a*] [lsearch -regexp {x1 y22} {\d\d}]
list [lsort {b A a}] [lsort -integer -decreasing {9 10 2}] [lsort -unique {b a b}] [lsort -dictionary {a10 a9 B1}] [lsort -real {1e1 2.5}]
list [concat a {b c} { d } {}] [join {a {b c}} ,] [split a.b..c .] [split abc {}] [lassign {1 2 3} x y] $y
llength {a {b}c}
list [string length abc] [string index abc end] [string range abcdef 1 end-2] [string toupper a] [string trim xxaxx x] [string trimright {a  }] [string repeat ab 2]
list [string match {a[0-9]*} a1b] [string match -nocase A? ab] [string match {a\*} ab] [string match *a*b xaxbx] [string equal a a] [string compare a b]
list [string first b abcb] [string last b abcb] [string map {a 1 bb 2} abba] [string is integer 1.5] [string is double 1.5] [string is double -strict {}]
format {%d|%5d|%-5d|%05d|%+d|%x|%#X|%o|%s|%.2s|%6s|%c|%%} 1 2 3 -4 5 255 255 8 a abc x 65
format {%f|%.2f|%8.3f|%.0f|%.0f|%.2f|%e|%.1E|%g|%g|%g|%*d} 1 2.675 -3.14159 0.5 1.5 0.125 12345.678 0.00012 0.0001 1234567 100 4 7
format %d 1.5
list [regexp {(\w+)\[(\d+)\]} {q[12]} all name bit] $name $bit [regexp -all a banana] [regexp -inline -all {\d} a1b2] [regexp -nocase X x]
list [regsub {_reg$} a_reg {}] [regsub -all {(\d)} a1b2 {<\1&>}] [regsub x abc y r] $r
set c {set a}; eval $c 3; subst {$a [expr 1 + 1]\n}
`;

test('scripts give what tclsh gives', (context) => {
  needTools(context, 'tclsh');
  expectLikeTclsh(
    SCRIPTS.trim()
      .split('\n')
      .map((script) => script.replaceAll('¶', '\n')),
  );
});

test('random expressions give what tclsh gives', (context) => {
  needTools(context, 'tclsh');
  const operators = '+ - * / % < >= == != && || & | ^'.split(' ');
  const { term } = fc.letrec((tie) => ({
    term: fc.oneof(
      { maxDepth: 4 },
      fc
        .oneof(
          fc.nat(20),
          fc.nat(999).map((count) => (count / 8).toFixed(3)),
        )
        .map(String),
      fc.tuple(tie('term'), fc.constantFrom(...operators), tie('term')).map((parts) => parts.join(' ')),
      fc.tuple(fc.constantFrom('', '-', '!', 'abs', 'round', 'double'), tie('term')).map(([f, x]) => `${f}(${x})`),
    ),
  }));
  expectLikeTclsh(fc.sample(term, { seed: 1, numRuns: 300 }).map((text) => `expr {${text}}`));
});

test('any strings make a list that gives them back', () => {
  const item = fc.string({ unit: fc.constantFrom(...'ab {}[]"\\$;#\n') });
  fc.assert(
    fc.property(fc.array(item), (items) => void expect(parseList(formatList(items))).toEqual(items)),
    { seed: 1, numRuns: 500 },
  );
});

test('an error names the line, also inside blocks and procedures', () => {
  expect(() => run('proc f {} {\n  list \\\n a\n  expr {1 / 0}\n}\nif 1 {\n f\n}')).toThrow('a.tcl:4: divide by zero');
  expect(() => run('\nforeach a {1} {\n\n set b $::env(NO)}')).toThrow(
    'a.tcl:4: the environment variable "NO" is not set',
  );
  expect(() => run('set a 1\nif 1 {\nset b 2\n')).toThrow(
    'a.tcl:2: the file is cut off, or this brace is never closed',
  );
});

test('a script sees the environment, and neither files nor processes', () => {
  const notes = [];
  expect(run('foreach k {1 2} {source x.tcl}\nexec ls\nfrob\nlist $env(HOME) d[3] d[*]', notes)).toBe(
    '/h {d[3]} {d[*]}',
  );
  expect(notes).toEqual([
    'a.tcl:1: the command "source" has no access to files or processes here, and is ignored',
    'a.tcl:2: the command "exec" has no access to files or processes here, and is ignored',
    'a.tcl:3: the command "frob" is not supported, and is ignored',
  ]);
});

test.for([
  ['set s [string repeat a 9999999]; while 1 {catch {string length $s}}', '10000000 steps'],
  ['proc f {} {catch f}; f', '400 levels'],
  [`set a ${'[list '.repeat(5000)}`, '400 levels'],
  [`expr ${'('.repeat(5000)}`, '400 levels'],
  [`expr ${'-'.repeat(5000)}1`, '400 levels'],
  ['set a x; while 1 {append a $a}', '67108864 characters'],
  ['format %999999999s a', '67108864 characters'],
  ['set a 3; while 1 {set a [expr $a * $a]}', '1024 bits'],
  ['expr 9 ** 9 ** 9', '1024 bits'],
])('limit %#', ([script, limit]) => {
  expect(() => run(script)).toThrow(new RegExp(`^a.tcl:1: .*the limit of ${limit}`));
});

test('no pattern takes exponential time', () => {
  const text = 'a'.repeat(200);
  expect(run(`list [regexp {^(a+)+b} ${text}] [string match ${'*a'.repeat(30)}b ${text}]`)).toBe('0 0');
});
