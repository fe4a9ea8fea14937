import { defineConstant, defineSub } from '../../core/native';
import { pollDescriptors } from '../../host/descriptors';
import { afterFailure } from '../../io/handle-functions';
import { toInteger } from '../../values/convert';
import { cellOf, readAll } from '../../values/scalar';
import { setExports, setVersion, words } from '../module-definition';

const EVENTS = {
  POLLIN: 1, POLLPRI: 2, POLLOUT: 4, POLLERR: 8, POLLHUP: 16, POLLNVAL: 32, POLLRDNORM: 64, POLLNORM: 64, POLLRDBAND: 128, POLLWRNORM: 256,
  POLLWRBAND: 512,
};

export function install(): void {
  setVersion('IO::Poll', '1.55');
  for (const [name, bit] of Object.entries(EVENTS)) defineConstant('IO::Poll', name, bit);
  // Takes milliseconds and then pairs of descriptor and events, whose events it replaces. Event loops call it directly.
  defineSub('IO::Poll::_poll', (args) => {
    const [timeout, ...pairs] = readAll(args).map((value) => toInteger(value));
    const requests = Array.from({ length: pairs.length >> 1 }, (_, index) => ({
      descriptor: pairs[2 * index],
      events: pairs[2 * index + 1],
    }));
    const count = pollDescriptors(requests, timeout);
    if (count < 0) afterFailure();
    else requests.forEach(({ events }, index) => cellOf(args[2 * index + 2]).set(events));
    return count;
  }, { takesAliases: true });
  const always = words('POLLIN POLLOUT POLLERR POLLHUP POLLNVAL');
  setExports('IO::Poll', { always, onRequest: Object.keys(EVENTS).filter((name) => !always.includes(name)) });
}
