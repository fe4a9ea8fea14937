// Perl runs here, off the page's thread, so that an endless loop cannot freeze the page.
import { $interpreter } from './playground.mjs';

const discard = () => undefined;

function sink(stream) {
  const decoder = new TextDecoder();
  return (bytes) => postMessage({ stream, text: decoder.decode(bytes, { stream: true }) });
}

onmessage = ({ data: source }) => {
  try {
    postMessage({ javascript: $interpreter({ stdout: discard, stderr: discard }).compile(source) });
  } catch {
    // Running it reports the error.
    postMessage({ javascript: '' });
  }
  postMessage({ status: $interpreter({ stdout: sink('stdout'), stderr: sink('stderr') }).run(source) });
};
