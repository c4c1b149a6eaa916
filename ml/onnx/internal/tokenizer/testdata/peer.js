// Encodes the JSON list of texts on standard input with Hugging Face's library.
// Usage: node peer.js PACKAGE_FOLDER TOKENIZER_JSON
const { Tokenizer } = require(process.argv[2]);

async function main() {
  const tokenizer = Tokenizer.fromFile(process.argv[3]);
  const texts = JSON.parse(require("fs").readFileSync(0, "utf8"));
  const encodings = await tokenizer.encodeBatch(texts, { addSpecialTokens: true });
  console.log(JSON.stringify(encodings.map((e) => ({
    ids: e.getIds(), types: e.getTypeIds(), offsets: e.getOffsets(), words: e.getWordIds(),
  }))));
}

main();
