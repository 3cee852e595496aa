// A test bench: the exported master writes a nibble to the exported slave, and reads it back.
// docs/core.md has the commands.
`timescale 1ns / 1ns
module read_back;
  localparam WRITE = 2'd1, READ = 2'd2;

  reg clock = 0;
  always #50 clock = !clock;

  reg valid = 1;
  reg [1:0] kind = WRITE;
  wire ready, answered, cs_n, wr_n, rd_n, master_out, master_drives, chip_out, chip_drives;
  wire [3:0] response;
  wire data = master_drives ? master_out : chip_drives ? chip_out : 1'b1;

  bus master (
      .clock(clock), .valid(valid), .ready(ready), .kind(kind), .lanes(1'b1), .follows(1'b0),
      .code(8'h00), .address(6'd5), .nibbles(4'ha), .mask(4'h0),
      .response(response), .response_valid(answered), .idle(),
      .lcd_cs_n(cs_n), .lcd_wr_n(wr_n), .lcd_rd_n(rd_n),
      .lcd_data_out(master_out), .lcd_data_enable(master_drives), .lcd_data_in(data)
  );

  chip chip (
      .clock(clock), .lcd_cs_n(cs_n), .lcd_wr_n(wr_n), .lcd_rd_n(rd_n), .lcd_data_in(data),
      .lcd_data_out(chip_out), .lcd_data_enable(chip_drives), .address(6'd0)
  );

  always @(posedge clock) begin
    if (ready && kind == WRITE) kind <= READ;
    if (ready && kind == READ) valid <= 0;
    if (answered) begin
      $display("address 5 holds %h", response);
      $finish;
    end
  end
endmodule
