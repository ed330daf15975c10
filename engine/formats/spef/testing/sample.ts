/** On the built-in library. */
export const SAMPLE_NETLIST = String.raw`module top(a, y);
  input [1:0] a;
  output y;
  wire \u/n[0] ;
  NAND2_X1 \u/g$1 (.A(a[0]), .B(a[1]), .Y(\u/n[0] ));
  NOR2_X1 h(.A(\u/n[0] ), .B(\u/n[0] ), .Y(y));
endmodule`;

/** As extractors write it, with a little of everything. */
export const SAMPLE_SPEF = String.raw`*SPEF "IEEE 1481-1998"
*DESIGN "top"
*DESIGN_FLOW "PIN_CAP NONE" "NAME_SCOPE LOCAL"
*DIVIDER .
*DELIMITER |
*BUS_DELIMITER < >
*T_UNIT 1 NS
*C_UNIT 1 PF
*R_UNIT 10 OHM
*L_UNIT 1 HENRY
// Instances and nets.
*NAME_MAP
*1 u.n\[0\]
*2 u.g\$1
*PORTS
a<0> I *C 0 1.5
y O

*D_NET *1 0.009
*CONN
*I h|B I *C 3 4 *L 0.002
*I *2|Y O *D NAND2_X1
*I h|A I
*N *1|1 *C 2 4
*CAP
1 *1|1 0.001:0.002:0.003
2 a<0> h|A 0.003
3 h|B y 4e-3
*RES
1 *1|1 *2|Y 10 /* in any order */
2 *1|1 h|A 20
3 h|B *1|1 30
4 h|A h|B 90
*END

*D_NET a<0> 0.005
*CONN
*P a<0> I
*I *2|A I
*END

*R_NET y 0.006
*DRIVER h|Y
*CELL NOR2_X1
*C2_R1_C1 0.002 3 0.004
*END
`;
