import { closeDescriptor, descriptorStatus, isTerminal, readDescriptor, seekDescriptor, writeDescriptor } from '../host/files';
import { nativeAccess, pause, raiseBrokenPipe } from '../host/process';
import { ERRNO, failWith, getErrno } from './errno';

export const SEEK_SET = 0;
export const SEEK_CUR = 1;
export const SEEK_END = 2;

/** The unbuffered source or sink of a stream's bytes. A failure sets errno. */
export interface Device {
  /** -1 if it has none. */
  readonly descriptor: number;
  /** For a device with no descriptor that stands for a file: one to lock or stat. */
  readonly fileDescriptor?: number;
  readonly appends?: boolean;
  /** About `size` bytes: '' at the end, undefined on failure. */
  read(size: number): string | undefined;
  /** The number of bytes written, or -1. */
  write(bytes: string): number;
  /** The new position, or -1. */
  seek(offset: number, whence: number): number;
  close(): boolean;
  isTerminal(): boolean;
  /** For a device that Perl code can change directly: whether it has, since the last read. */
  hasChanged?(): boolean;
}

/** How many devices use each descriptor: `open '<&='` shares one. */
const users: number[] = [];
/** The devices whose position is not the one that the kernel has. */
const detached = new Set<DescriptorDevice>();
const RETRY_SECONDS = 0.001;

/**
 * Node cannot move a descriptor's offset. So for a file that we opened, we keep the position ourselves and, after a
 * seek, pass it with each call. Nothing can share the descriptor without libc, and once that is loaded the kernel takes over.
 */
export class DescriptorDevice implements Device {
  private position = 0;
  private isDetached = false;
  /** A standard stream may be non-blocking by another process's choice. Then we wait, unless the program chose it too. */
  waitsWhenBusy: boolean;

  constructor(
    readonly descriptor: number,
    private readonly isPrivate = false,
    readonly appends = false,
  ) {
    users[descriptor] = (users[descriptor] ?? 0) + 1;
    this.waitsWhenBusy = descriptor <= 2;
  }

  private waited(): boolean {
    if (!this.waitsWhenBusy || getErrno() !== ERRNO.EAGAIN) return false;
    pause(RETRY_SECONDS);
    return true;
  }

  read(size: number): string | undefined {
    let bytes: string | undefined;
    do bytes = readDescriptor(this.descriptor, size, this.isDetached ? this.position : null);
    while (bytes === undefined && this.waited());
    this.position += bytes?.length ?? 0;
    return bytes;
  }

  write(bytes: string): number {
    let count: number;
    do count = writeDescriptor(this.descriptor, bytes, this.isDetached && !this.appends ? this.position : null);
    while (count < 0 && this.waited());
    if (count >= 0) this.position = this.appends ? Infinity : this.position + count;
    else if (getErrno() === ERRNO.EPIPE) raiseBrokenPipe();
    if (this.appends) this.isDetached = false;
    return count;
  }

  seek(offset: number, whence: number): number {
    const status = this.isPrivate && !nativeAccess.isLoaded ? descriptorStatus(this.descriptor) : undefined;
    if (!status?.isFile()) return seekDescriptor(this.descriptor, offset, whence);
    if (this.position === Infinity) this.position = status.size;
    const target = offset + [0, this.position, status.size][whence];
    if (!(target >= 0)) return failWith(ERRNO.EINVAL) ?? -1;
    if (target !== this.position) this.detach();
    return (this.position = target);
  }

  private detach(): void {
    if (nativeAccess.onLoad.length === 0) nativeAccess.onLoad.push(() => detached.forEach((device) => device.attach()));
    this.isDetached = true;
    detached.add(this);
  }

  private attach(): void {
    if (this.isDetached) seekDescriptor(this.descriptor, this.position, SEEK_SET);
    this.isDetached = false;
    detached.delete(this);
  }

  close(): boolean {
    detached.delete(this);
    return --users[this.descriptor] > 0 || closeDescriptor(this.descriptor);
  }

  isTerminal(): boolean {
    return isTerminal(this.descriptor);
  }
}
