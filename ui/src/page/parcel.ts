/** Undoes `parcel.rs` and `packing.rs` of `crates/server`, which describe the layout. */

const HEADER_BYTES = 20;
const PACKET_HEAD_NUMBERS = 5;
const FLOAT_BYTES = 4;

export interface Parcel {
  /** One for each button. */
  buffers: AudioBuffer[];
  fadeSeconds: number;
}

export async function openParcel(bytes: Uint8Array<ArrayBuffer>): Promise<Parcel> {
  const header = new Uint32Array(bytes.buffer, 0, HEADER_BYTES / 4);
  const [fade = 0, blockBytes = 0, openBlocks = 0, hiddenButtons = 0, hiddenBlocks = 0] = header;
  const words = new Uint32Array(bytes.buffer, HEADER_BYTES);
  const block = blockBytes / 4;
  const parts = [
    { words, buttons: openBlocks > 0 ? 1 : 0, blocks: openBlocks },
    { words: words.subarray(openBlocks * block), buttons: hiddenButtons, blocks: hiddenBlocks },
  ];
  const buffers = [];
  for (const { words, buttons, blocks } of parts) {
    for (let button = 0; button < buttons; button++) {
      const packet = new Uint32Array(blocks * block);
      for (let round = 0; round < blocks; round++) {
        const start = (round * buttons + button) * block;
        packet.set(words.subarray(start, start + block), round * block);
      }
      unmask(packet, button);
      buffers.push(await unpack(packet));
    }
  }
  return { buffers, fadeSeconds: fade / 1e6 };
}

function unmask(packet: Uint32Array, button: number): void {
  let mask = Math.imul(button + 1, 0x9e3779b9);
  for (let index = 0; index < packet.length; index++) {
    mask ^= mask << 13;
    mask ^= mask >>> 17;
    mask ^= mask << 5;
    packet[index] = (packet[index] ?? 0) ^ mask;
  }
}

/** zlib's checksum fails if a byte was changed on the way. */
async function unpack(packet: Uint32Array<ArrayBuffer>): Promise<AudioBuffer> {
  const [sampleRate = 0, numberOfChannels = 0, length = 0, bytes = 0, streamBytes = 0] = packet;
  const buffer = new AudioBuffer({ sampleRate, numberOfChannels, length });
  const packed = new Response(new Uint8Array(packet.buffer, 4 * PACKET_HEAD_NUMBERS, streamBytes));
  const inflated = packed.body?.pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(inflated).arrayBuffer());
  const count = buffer.length * buffer.numberOfChannels;

  for (let channel = 0; channel < buffer.numberOfChannels; channel++) {
    const words = new Uint32Array(buffer.length);
    for (let plane = 0; plane < bytes; plane++) {
      const start = plane * count + channel * words.length;
      for (let frame = 0; frame < words.length; frame++) {
        words[frame] = (words[frame] ?? 0) | ((planes[start + frame] ?? 0) << (8 * plane));
      }
    }
    buffer.copyToChannel(bytes === FLOAT_BYTES ? floats(words) : integers(words, bytes), channel);
  }
  return buffer;
}

function floats(words: Uint32Array): Float32Array<ArrayBuffer> {
  return new Float32Array(words.map((word) => (word >>> 1) | (word << 31)).buffer);
}

function integers(words: Uint32Array, bytes: number): Float32Array<ArrayBuffer> {
  const [spareBits, fullScale] = [32 - 8 * bytes, 2 ** (8 * bytes - 1)];
  const samples = new Float32Array(words.length);
  for (let frame = 0, last = 0, slope = 0; frame < words.length; frame++) {
    const word = words[frame] ?? 0;
    const error = (word >>> 1) ^ -(word & 1);
    const value = ((last + slope + error) << spareBits) >> spareBits;
    slope = value - last;
    last = value;
    samples[frame] = value / fullScale;
  }
  return samples;
}
