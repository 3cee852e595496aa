// Counts seconds on the last digit of a pdc6x1 panel, with an exported core. See docs/core.md.
module top #(
    parameter CLOCK_HZ = 100_000_000
) (
    input  clock,
    output lcd_cs_n,
    output lcd_wr_n,
    output lcd_data
);
  reg [26:0] cycles = 0;
  reg [3:0] digit = 0;
  reg second_over = 0, writing = 1, address = 0;
  wire ready;

  // The nibbles of addresses 1 and 0.
  reg [7:0] glyph;
  always @*
    case (digit)
      0: glyph = 8'hbe;
      1: glyph = 8'h06;
      2: glyph = 8'h7c;
      3: glyph = 8'h5e;
      4: glyph = 8'hc6;
      5: glyph = 8'hda;
      6: glyph = 8'hfa;
      7: glyph = 8'h0e;
      8: glyph = 8'hfe;
      default: glyph = 8'hde;
    endcase

  always @(posedge clock) begin
    second_over <= cycles == CLOCK_HZ - 2;
    cycles <= second_over ? 0 : cycles + 1;
    if (second_over && !writing) begin
      digit <= digit == 9 ? 0 : digit + 1;
      writing <= 1;
    end
    if (ready) begin
      address <= !address;
      writing <= !address;
    end
  end

  lcd lcd (
      .clock(clock),
      .reset(1'b0),
      .write_lane(4'd0),
      .write_address({5'd0, address}),
      .write_nibble(address ? glyph[7:4] : glyph[3:0]),
      .write_valid(writing),
      .write_ready(ready),
      .hold(writing),
      .idle(),
      .lcd_cs_n(lcd_cs_n),
      .lcd_wr_n(lcd_wr_n),
      .lcd_data(lcd_data)
  );
endmodule
