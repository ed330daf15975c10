/** Comments that change what synthesis reads. Every Verilog reader gets its text through `synthesisText`. */

const VENDORS = 'synopsys|synthesis|pragma|cadence|ambit|exemplar|altera|xilinx|lattice|quickturn|rtl';
const SWITCH = String.raw`(?:${VENDORS})[\s:_]+(?:(?:translate|synthesis)[\s_]*)(on|off)|(?:rtl_)?synthesis[\s_]+(on|off)(?=\s*(?:\*/|$))`;
const PRAGMA = new RegExp(String.raw`^/[/*][/*\s]*(?:${SWITCH})\b`, 'i');
const COMMENT = /"(?:[^"\\\n]|\\.){0,10000}"|\\\S+|(\/\/.*|\/\*[\s\S]*?(?:\*\/|$))/g;

/** Opens the comment in which a netlist declares its black boxes, out of the way of their real definitions. */
const BLACK_BOXES = '/* gatewatch black_boxes';

/** The text with blanks for what stands between `translate_off` and `translate_on`. Lines and columns stay. */
export function synthesisText(text: string, onUnclosed?: (line: number) => void): string {
  if (!/(translate|synthesis)[\s_]*off|gatewatch black_boxes/i.test(text)) return text;
  const blank = (part: string): string => part.replace(/[^\n]/g, ' ');
  let [kept, copied, offAt] = ['', 0, -1];
  for (const { 1: comment = '', index } of text.matchAll(COMMENT)) {
    const [, vendors, plain] = PRAGMA.exec(comment) ?? [];
    const [state, end] = [(vendors ?? plain)?.toLowerCase(), index + comment.length];
    if (state === 'off' && offAt < 0) offAt = index;
    else if (state === 'on' && offAt >= 0) {
      kept += text.slice(copied, offAt) + blank(text.slice(offAt, end));
      [copied, offAt] = [end, -1];
    } else if (offAt < 0 && comment.startsWith(BLACK_BOXES)) {
      kept += text.slice(copied, index) + comment.slice(BLACK_BOXES.length, -2);
      copied = end;
    }
  }
  if (offAt < 0) return kept + text.slice(copied);
  onUnclosed?.(text.slice(0, offAt).split('\n').length);
  return kept + text.slice(copied, offAt) + blank(text.slice(offAt));
}

export const UNCLOSED = 'translate_off has no translate_on, so the rest of the file is left out';
