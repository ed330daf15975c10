# Your mapper goes here. It reads the BLIF $1, and writes LUTs as BLIF to $2.
exec "${GATEWATCH_ABC:-berkeley-abc}" -s -c "read \"$1\"; strash; if -K 6; write_blif \"$2\""
