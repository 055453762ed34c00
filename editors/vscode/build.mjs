// Bundles the extension into out/, and puts beside it the notices that must be handed out with it.
import { copyFileSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";
import { npmPackages, render } from "../../scripts/notices.mjs";

const { metafile } = buildSync({
  entryPoints: ["src/extension.ts"],
  outfile: "out/extension.js",
  bundle: true,
  platform: "node",
  external: ["vscode"],
  metafile: true,
});
writeFileSync("out/NOTICES.txt", render(npmPackages(Object.keys(metafile.inputs))));
copyFileSync("../../LICENSE", "LICENSE");
