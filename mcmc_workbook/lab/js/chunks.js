// Loads the files that ../../course/recording/files.py writes.

import { unpack } from "./codec.js";
import { remember } from "./store.js";

const MOST_UNPACKED = 32; // files, of a megabyte at most
const LONGEST_MS = 60_000; // a download that takes longer has failed, and may be tried again

export class Chunks {
  #address;
  /** @type {Map<number, Promise<Uint8Array>>} */
  #packed = new Map();
  /** The last to be used comes last. @type {Map<number, Uint8Array[]>} */
  #unpacked = new Map();

  /** @param {string} address A file's number and ".js" follow it. */
  constructor(address) {
    this.#address = address;
  }

  /** A file's parts, if they are at hand. @param {number} file */
  held(file) {
    const parts = this.#unpacked.get(file);
    if (parts) this.#keep(file, parts);
    return parts;
  }

  /** @param {number} file */
  async load(file) {
    return this.held(file) ?? this.#keep(file, split(await unpack(await this.fetch(file))));
  }

  /** By a script, the one way to read a file that works from disk too. @param {number} file */
  fetch(file) {
    const fetching = this.#packed.get(file) ?? new Promise((resolve, reject) => {
      const script = document.createElement("script");
      const finish = () => {
        clearTimeout(limit);
        script.onload = script.onerror = null;
        const { packed } = script.dataset;
        script.remove();
        if (packed) return resolve(fromBase64(packed));
        this.#packed.delete(file); // so that it can be tried again
        reject(new Error(`${script.src} could not be loaded.`));
      };
      const limit = setTimeout(finish, LONGEST_MS);
      script.onload = script.onerror = finish;
      script.src = `${this.#address}${file}.js`;
      document.head.append(script);
    });
    this.#packed.set(file, fetching);
    return fetching;
  }

  /** @param {number} file @param {Uint8Array[]} parts */
  #keep(file, parts) {
    return remember(this.#unpacked, file, parts, MOST_UNPACKED);
  }
}

/** @param {string} text */
function fromBase64(text) {
  const letters = atob(text), bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  return bytes;
}

/** @param {Uint8Array} bytes */
function split(bytes) {
  const view = new DataView(bytes.buffer, bytes.byteOffset), parts = [];
  for (let at = 0; at < bytes.length;) {
    const end = at + 4 + view.getUint32(at, true);
    parts.push(bytes.subarray(at + 4, end));
    at = end;
  }
  return parts;
}
