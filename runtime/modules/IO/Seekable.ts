import { defineConstant } from '../../core/native';
import { SEEK_CUR, SEEK_END, SEEK_SET } from '../../io/device';
import { ERRNO, failWith } from '../../io/errno';
import { seekPosition, systemSeek, tellPosition, ZERO_BUT_TRUE } from '../../io/handle-functions';
import { isTrue } from '../../values/convert';
import { loadModules, setExports, setVersion } from '../module-definition';
import { defineMethods, overridable } from './handle-methods';

export function install(): void {
  setVersion('IO::Seekable', '1.55');
  loadModules('IO::Handle', 'Fcntl');
  const constants = { SEEK_SET, SEEK_CUR, SEEK_END };
  for (const [name, value] of Object.entries(constants)) defineConstant('IO::Seekable', name, value);
  defineMethods('IO::Seekable', {
    'seek(POS, WHENCE)': overridable('seek', seekPosition),
    'sysseek(POS, WHENCE)': overridable('sysseek', systemSeek),
    'tell()': overridable('tell', tellPosition),
    'getpos()': (handle) => [tellPosition(handle) || ZERO_BUT_TRUE].find((position) => position !== -1),
    'setpos(POS)': (handle, position) =>
      position === undefined ? failWith(ERRNO.EINVAL) : isTrue(seekPosition(handle, position, SEEK_SET)) ? ZERO_BUT_TRUE : undefined,
  });
  setExports('IO::Seekable', { always: Object.keys(constants) });
}
