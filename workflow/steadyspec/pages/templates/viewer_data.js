// The viewer's samples and marks. analysis/whole_traces.py describes how the samples are packed.

const VIEWER = DATA.viewer;
const MISSING_CODE = -127, JUMP_CODE = -128;
// Unpacked pieces take up to 4 MB each. Those that were used least lately are dropped.
const MOST_PIECES_KEPT = 32;
const unpackedPieces = new Map();

async function inflated(bytes) {
  const reader = new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"));
  return new Response(reader).arrayBuffer();
}

// Without a server a page cannot fetch a file, but it can run one as a script.
function textOfPiece(index) {
  if (!VIEWER.folder) return VIEWER.pieces[index];
  return new Promise((resolve, reject) => {
    const script = element("script", { src: `${VIEWER.folder}/${index}.js` });
    script.onload = script.onerror = () => {
      script.remove();
      script.piece ? resolve(script.piece) : reject(new Error("missing"));
    };
    document.head.append(script);
  });
}

function decodedBlock(buffer, count, asRead) {
  const [origin, step, isChange] = new Float64Array(buffer, 0, 3);
  const codes = new Int8Array(buffer, 24, count), jumps = new Float64Array(buffer.slice(24 + count));
  const samples = new Float32Array(count);
  for (let at = 0, level = 0, jump = 0; at < count; at++) {
    if (codes[at] === MISSING_CODE) {
      samples[at] = NaN;
    } else {
      level += codes[at] === JUMP_CODE ? jumps[jump++] : codes[at];
      samples[at] = origin + step * level + (isChange ? asRead[at] : 0);
    }
  }
  return samples;
}

// For each channel, its samples as read and as cleaned.
async function unpackPiece(index) {
  const bytes = bytesOf(await textOfPiece(index)), sizes = new DataView(bytes.buffer), pending = [];
  for (let at = 0; at < bytes.length; ) {
    const size = sizes.getUint32(at, true);
    pending.push(inflated(bytes.subarray(at + 4, at + 4 + size)));
    at += 4 + size;
  }
  const blocks = await Promise.all(pending);
  const count = Math.min(VIEWER.pieceSamples, VIEWER.samples - index * VIEWER.pieceSamples);
  return VIEWER.channels.map((channel) => {
    const read = channel.read ? decodedBlock(blocks.shift(), count) : null;
    return { read, cleaned: channel.cleaned ? decodedBlock(blocks.shift(), count, read) : null };
  });
}

function pieceAt(index) {
  const piece = unpackedPieces.get(index) ?? unpackPiece(index);
  unpackedPieces.delete(index);
  unpackedPieces.set(index, piece);
  if (unpackedPieces.size > MOST_PIECES_KEPT) unpackedPieces.delete(unpackedPieces.keys().next().value);
  piece.catch(() => unpackedPieces.delete(index));
  return piece;
}

// In µV, from the first sample up to the last. A channel that was not cleaned is given as read.
async function samplesBetween(first, last, rows, signal) {
  const size = VIEWER.pieceSamples, firstPiece = Math.floor(first / size);
  const pieces = await Promise.all(indices(Math.ceil(last / size) - firstPiece).map((at) => pieceAt(firstPiece + at)));
  return rows.map((row) => {
    const samples = new Float32Array(last - first);
    pieces.forEach((piece, at) => {
      const offset = (firstPiece + at) * size, part = piece[row][signal] ?? piece[row].read;
      samples.set(part.subarray(Math.max(0, first - offset), last - offset), Math.max(0, offset - first));
    });
    return samples;
  });
}

// The artifacts that steadyspec found, in the order of their onsets.
async function unpackMarks() {
  const numbers = new Int32Array(await inflated(bytesOf(VIEWER.marks))), count = numbers.length / 4;
  let milliseconds = 0;
  return indices(count).map((at) => ({
    onset: (milliseconds += numbers[at]) / 1000,
    end: (milliseconds + numbers[count + at]) / 1000,
    kind: VIEWER.kinds[numbers[2 * count + at]],
    row: numbers[3 * count + at],
  }));
}
