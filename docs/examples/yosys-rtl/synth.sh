# Yosys from RTL to library cells. Its ABC cannot take every path, so it works on copies with plain names.
set -e
cp "$1" "$4/design.v"
cp "$2" "$4/cells.lib"
cd "$4"
TMPDIR=. "${GATEWATCH_YOSYS:-yosys}" -q -p 'read_verilog design.v; synth -auto-top -flatten; dfflibmap -liberty cells.lib;
  abc -liberty cells.lib; opt_clean -purge; write_verilog -noattr -noexpr mapped.v'
cp mapped.v "$3"
