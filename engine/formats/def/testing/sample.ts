/** The netlist of SAMPLE_DEF, on the built-in library. */
export const SAMPLE_NETLIST = `module top (a, y); input [1:0] a; output y; wire n;
  INV_X1 \\u/1[0] (.A(a[0]), .Y(n)); INV_X1 v (.A(n), .Y(y));
endmodule`;

/** As other tools write them, on SAMPLE_LEF: with fillers, wires, other units and a flipped first row. */
export const SAMPLE_DEF = `VERSION 5.8 ; # a comment
DIVIDERCHAR "/" ; BUSBITCHARS "<>" ;
DESIGN top ;
HISTORY "made by # hand ;
UNITS DISTANCE MICRONS 100 ;
PROPERTYDEFINITIONS DESIGN note STRING "END ;" ; END PROPERTYDEFINITIONS
DIEAREA ( -100 0 ) ( -100 1000 ) ( 700 1000 ) ( 700 0 ) ;
ROW r0 unit 0 100 FS DO 12 BY 1 STEP 50 0 ;
ROW r1 unit 0 500 N DO 12 BY 1 STEP 50 0 + PROPERTY p 1 ;
TRACKS X 0 DO 14 STEP 50 LAYER m2 ;
VIAS 1 ; - via + RECT m1 ( 0 0 ) ( 1 1 ) ; END VIAS
NONDEFAULTRULES 1 ; - far + LAYER m1 WIDTH 20 SPACING 60 ; END NONDEFAULTRULES
COMPONENTS 4 ;
- u\\/1\\[0\\] INV_X1 + SOURCE TIMING + PLACED ( 50 100 ) S ;
- v INV_X1
  + FIXED ( 300 500 ) N + WEIGHT 1 ;
- fill FILL + PLACED ( 0 100 ) FS ;
- tap TAP + FIXED ( 0 500 ) N ;
END COMPONENTS
PINS 4 ;
- a<0> + NET a<0> + PORT + LAYER m2 ( 0 0 ) ( 9 9 ) + PLACED ( 100 0 ) N ;
- a<1> + NET a<1> + PLACED ( 200 0 ) E ;
- y + NET y + DIRECTION OUTPUT + FIXED ( 700 600 ) W ;
- vdd + NET vdd + SPECIAL ;
END PINS
SPECIALNETS 1 ; - vdd ( * vdd ) + ROUTED m1 40 ( 0 100 ) ( 600 * ) ; END SPECIALNETS
NETS 2 ;
- n ( u\\/1\\[0\\] Y ) ( v A ) + NONDEFAULTRULE far + ROUTED m2 ( 80 300 ) ( * 650 ) via NEW m1 ( 80 650 ) ( 320 * ) ;
- y ( PIN y ) ( v Y ) ;
END NETS
END DESIGN
`;
