// What programs and a bank print.

export const DF = `\
Filesystem     1K-blocks     Used Available Use% Mounted on
overlay         61202244 10485760  40230724  35% /
tmpfs              65536        0     65536   0% /media/My Disk
`;
export const FREE = `\
               total        used        free      shared  buff/cache   available
Mem:         8130000     1200000     5000000        4000     1930000     6900000
Swap:        1000000          16      999984
`;
export const PS = `\
USER         PID %CPU %MEM    VSZ   RSS TTY      STAT START   TIME COMMAND
root           1  0.0  0.1   2500  1400 ?        Ss   07:00   0:00 init --level 3
ann          812  1.5  2.0 34567890 98000 pts/0  Sl+  07:01   0:12 deno run a.ts 1,2
`;
export const SAR = `\
Linux 6.1.0 (box) \t12/21/30 \t_x86_64_\t(2 CPU)

12:00:01 AM     CPU     %user     %idle
12:10:01 AM     all      1.50     98.50
12:20:01 AM     all      2.50     97.50

12:20:01 AM     CPU     %user     %idle
12:30:01 AM     all      5.00     95.00
Average:        all      3.01     96.99
`;
export const BANK = `\
"Konto:";"DE00 1234";
"Von:";"01.01.2030";
"Saldo:";"1.234,56 EUR";

"Tag";"Text";"Betrag (EUR)";
"02.01.2030";"Miete, Januar";"-1.040,00";
"03.01.2030";"Lohn; 1";"2.000,50";
`;
