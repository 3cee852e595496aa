// Writes to the exported display from its very first cycle: 5, 6 and 7, and then 0 over the 6.
`timescale 1ns / 1ns

module early;
    reg clock = 0;
    always #50 clock = !clock;

    reg [2:0] written = 0;
    wire ready, idle, CS, WR, DATA;
    lcd display (
        .clock(clock), .reset(1'b0), .hold(1'b0), .idle(idle), .write_lane(4'd0),
        .write_address(written == 3 ? 6'd1 : {3'd0, written}),
        .write_nibble(written == 3 ? 4'd0 : 4'd5 + written), .write_valid(written < 4),
        .write_ready(ready), .lcd_cs_n(CS), .lcd_wr_n(WR), .lcd_data(DATA)
    );
    always @(posedge clock) if (ready) written <= written + 1;

    initial begin
        $dumpfile("early.vcd");
        $dumpvars(1, CS, WR, DATA);
        #3000 if (written != 4) $fatal(1, "the writes outlast the dead RAM");
        @(posedge idle) #1000 $finish;
    end
endmodule
