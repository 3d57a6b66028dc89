/**
 * Does to a process what Windows does when its console closes: runs its handlers on a new thread,
 * and ends it as soon as they return.
 */
import { call, wide } from "./ffi.js";

const kernel32 = Deno.dlopen("kernel32.dll", {
  OpenProcess: call("P", "III"),
  GetModuleHandleW: call("P", "B"),
  GetProcAddress: call("P", "PB"),
  CreateRemoteThread: call("P", "PPZPZIP"),
  WaitForSingleObject: call("I", "PI"),
  TerminateProcess: call("I", "PI"),
}).symbols;
const [ALL_ACCESS, CTRL_CLOSE_EVENT, GRACE_MS] = [0x1fffff, 2n, 5000];

const process = kernel32.OpenProcess(ALL_ACCESS, 0, Number(Deno.args[0]));
const name = new TextEncoder().encode("CtrlRoutine\0");
const routine = kernel32.GetProcAddress(kernel32.GetModuleHandleW(wide("kernelbase.dll")), name);
const thread = kernel32.CreateRemoteThread(process, null, 0n, routine, CTRL_CLOSE_EVENT, 0, null);
if (!routine || !thread) throw new Error("The handlers could not be run");
kernel32.WaitForSingleObject(thread, GRACE_MS);
kernel32.TerminateProcess(process, 1);
