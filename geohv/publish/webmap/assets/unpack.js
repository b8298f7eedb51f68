// Undoes packing.py. Numbers do not travel as images, because browsers that resist
// fingerprinting add noise to what a script reads from a canvas.

async function unpackBytes(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

async function unpackJson(text) {
  return JSON.parse(new TextDecoder().decode(await unpackBytes(text)));
}

async function unpackCodes(text) {
  const bytes = await unpackBytes(text);
  const codes = new Int16Array(bytes.length / 2);
  let last = 0;
  for (let i = 0; i < codes.length; i++) {
    codes[i] = last + bytes[i] + (bytes[codes.length + i] << 8);
    last = codes[i];
  }
  return codes;
}
