// The little that must run as native code: signal handlers, and the moment of a fork. docs/system.md explains it.
import { unsupported } from '../core/errors';
import { callQuietly, koffi } from './libc';

/** Its data page, at 0x1000, has a flag for each signal. At 0x1080 come the slots' size, the number parked, the release word and the slots. */
const X64 = [
  // The handler of the signals that Perl code wants: it sets the flag of the signal, and flag 0.
  '488d05f90f0000',       // 000  lea rax, [0x1000]
  '89ff',                 // 007  mov edi, edi
  'c6043801',             // 009  mov byte [rax+rdi], 0x1
  'c60001',               // 00d  mov byte [rax], 0x1
  'c3',                   // 010  ret
  // Where a handler returns to: rt_sigreturn.
  'b80f000000',           // 011  mov eax, 0xf
  '0f05',                 // 016  syscall
  // The handler that other threads run. It leaves them deaf to the program's signals, notes their stack and
  // thread-local storage in a slot, and holds them until the release word is set.
  '48b8ffffff7ffeffffff', // 018  movabs rax, 0xfffffffe7fffffff
  '48898228010000',       // 022  mov qword [rdx+0x128], rax
  '488d1d50100000',       // 029  lea rbx, [0x1080]
  'b810000000',           // 030  mov eax, 0x10
  'f00fc103',             // 035  lock xadd dword [rbx], eax
  '4889640310',           // 039  mov qword [rbx+rax+0x10], rsp
  '64488b0c2500000000',   // 03e  mov rcx, qword fs:0x0
  '48894c0318',           // 047  mov qword [rbx+rax+0x18], rcx
  'f0ff4304',             // 04c  lock inc dword [rbx+0x4]
  '488d7b08',             // 050  lea rdi, [rbx+0x8]
  'be80000000',           // 054  mov esi, 0x80
  '31d2',                 // 059  xor edx, edx
  '4531d2',               // 05b  xor r10d, r10d
  'b8ca000000',           // 05e  mov eax, 0xca
  '0f05',                 // 063  syscall
  '837b0800',             // 065  cmp dword [rbx+0x8], 0x0
  '74e5',                 // 069  je 50
  'f0ff4b04',             // 06b  lock dec dword [rbx+0x4]
  'c3',                   // 06f  ret
  // Makes the system calls of the script at r9, each [number, 3 arguments, result], up to a number of 0.
  '498b01',               // 070  mov rax, qword [r9]
  '4885c0',               // 073  test rax, rax
  '7418',                 // 076  je 90
  '498b7908',             // 078  mov rdi, qword [r9+0x8]
  '498b7110',             // 07c  mov rsi, qword [r9+0x10]
  '498b5118',             // 080  mov rdx, qword [r9+0x18]
  '0f05',                 // 084  syscall
  '49894120',             // 086  mov qword [r9+0x20], rax
  '4983c128',             // 08a  add r9, 0x28
  'ebe0',                 // 08e  jmp 70
  '4983c128',             // 090  add r9, 0x28
  'c3',                   // 094  ret
  // Waits until r8d threads are parked.
  'b818000000',           // 095  mov eax, 0x18
  '0f05',                 // 09a  syscall
  '44394304',             // 09c  cmp dword [rbx+0x4], r8d
  '75f3',                 // 0a0  jne 95
  'c3',                   // 0a2  ret
  // run(script, threads): the first part of the script signals the threads; the second runs while they are parked.
  // If its last call gives 0, this is the child of a fork, and each thread is cloned from its slot. Then all are released.
  '53',                   // 0a3  push rbx
  '488d1dd50f0000',       // 0a4  lea rbx, [0x1080]
  '4989f9',               // 0ab  mov r9, rdi
  '4189f0',               // 0ae  mov r8d, esi
  'e8baffffff',           // 0b1  call 70
  'e8daffffff',           // 0b6  call 95
  'e8b0ffffff',           // 0bb  call 70
  'c7430801000000',       // 0c0  mov dword [rbx+0x8], 0x1
  '498379d000',           // 0c7  cmp qword [r9-0x30], 0x0
  '7531',                 // 0cc  jne ff
  '448b0b',               // 0ce  mov r9d, dword [rbx]
  '4585c9',               // 0d1  test r9d, r9d
  '7429',                 // 0d4  je ff
  'bf000f0d00',           // 0d6  mov edi, 0xd0f00
  '4a8b340b',             // 0db  mov rsi, qword [rbx+r9]
  '4e8b440b08',           // 0df  mov r8, qword [rbx+r9+0x8]
  'b838000000',           // 0e4  mov eax, 0x38
  '0f05',                 // 0e9  syscall
  '85c0',                 // 0eb  test eax, eax
  '0f8478ffffff',         // 0ed  je 6b
  '7904',                 // 0f3  jns f9
  'f0ff4b04',             // 0f5  lock dec dword [rbx+0x4]
  '4183e910',             // 0f9  sub r9d, 0x10
  'ebd2',                 // 0fd  jmp d1
  '488d7b08',             // 0ff  lea rdi, [rbx+0x8]
  'be81000000',           // 103  mov esi, 0x81
  'baffffff7f',           // 108  mov edx, 0x7fffffff
  'b8ca000000',           // 10d  mov eax, 0xca
  '0f05',                 // 112  syscall
  '4531c0',               // 114  xor r8d, r8d
  'e879ffffff',           // 117  call 95
  '5b',                   // 11c  pop rbx
  'c3',                   // 11d  ret
];

/** Only the first handler. */
const ARM64 = [
  '01000810', // adr x1, 0x10000
  '22008052', // mov w2, 1
  '22482038', // strb w2, [x1, w0, uxtw]
  '22000039', // strb w2, [x1]
  'c0035fd6', // ret
];

export const ENTRY = { noteSignal: 0, returnFromSignal: 0x11, parkThread: 0x18, runParked: 0xa3 } as const;
export const CONTROL_OFFSET = 0x80;

const PROT_READ_WRITE = 3;
const PROT_READ_EXECUTE = 5;
const MAP_PRIVATE_ANONYMOUS = 0x22;

export interface MachineCode {
  readonly address: number;
  readonly data: Uint8Array;
}

export function mapMachineCode(): MachineCode {
  const [listing, pageSize] = process.arch === 'x64' ? [X64, 0x1000] : [ARM64, 0x10000];
  if (process.platform !== 'linux' || !['x64', 'arm64'].includes(process.arch)) unsupported(`signals on ${process.platform} ${process.arch}`);
  const map = koffi().load(null).func('void* mmap(void*, size_t, int, int, int, long)');
  const pointer: unknown = map(null, 2 * pageSize, PROT_READ_WRITE, MAP_PRIVATE_ANONYMOUS, -1, 0);
  const memory = new Uint8Array(koffi().view(pointer, 2 * pageSize));
  memory.set(Buffer.from(listing.join(''), 'hex'));
  const address = Number(koffi().address(pointer));
  if (callQuietly('int mprotect(intptr_t, size_t, int)', address, pageSize, PROT_READ_EXECUTE) !== 0)
    unsupported('signals without executable memory');
  return { address, data: memory.subarray(pageSize) };
}
