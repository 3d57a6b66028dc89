# Answers the host, a line for a line, with the status and the output of `run <script>` or of
# `read <path>`. Both are in hex. Starting a program is slow under emulation, so reading starts none.
open my $host, "+<", glob "/dev/vport*p1" or die $!;
syswrite $host, "ready\n";

while (<$host>) {
  my ($verb, $hex) = split;
  my ($path, $status) = (pack("H*", $hex), 0);
  ($path, $status) = ("/run/output", run($path)) if $verb eq "run";
  my $file;
  my $output = open($file, "<", $path) ? join "", <$file> : "";
  my $answer = "$status " . unpack("H*", $output) . "\n";
  substr $answer, 0, syswrite($host, $answer) // die($!), "" while length $answer;
}

sub run {
  # What the last script left running may still have these open.
  unlink "/run/command", "/run/output";
  open my $script, ">", "/run/command" or die $!;
  print $script @_;
  close $script;
  open STDOUT, ">", "/run/output" or die $!;
  system "/bin/sh", "-c", "exec 2>&1; . /run/command";
  return $? & 127 ? 128 + ($? & 127) : $? >> 8;
}
