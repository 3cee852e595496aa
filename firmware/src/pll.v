// Makes 41.25 MHz from 12 MHz. The clock is stopped while the PLL is not locked, so no register of
// the design moves until then.
module top__pll(input wire oscillator, output wire clock);
    wire multiplied, locked;
    PRIMITIVE #(
        .FEEDBACK_PATH("SIMPLE"), .DIVR(0), .DIVF(54), .DIVQ(4), .FILTER_RANGE(1)
    ) pll (
        .INPUT(oscillator), .PLLOUTGLOBAL(multiplied), .LOCK(locked), .RESETB(1'b1), .BYPASS(1'b0)
    );

    // These change only while the clock is low, so the gate never cuts a pulse short.
    reg arriving = 0, running = 0;
    always @(negedge multiplied) {running, arriving} <= {arriving, locked};
    assign clock = multiplied && running;
endmodule
