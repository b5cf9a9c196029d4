// Bundles the extension, and copies the adapter into it.
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

await build({
  entryPoints: ["src/extension.ts"],
  outfile: "dist/extension.js",
  bundle: true,
  platform: "node",
  target: "node20",
  external: ["vscode"],
  // Viz.js asks for its own address, though its WebAssembly is inlined.
  define: { "import.meta.url": '"file:///"' },
});

rmSync("adapter", { recursive: true, force: true });
cpSync("../dap_asp", "adapter/dap_asp", { recursive: true, filter: (path) => !path.includes("__pycache__") });
cpSync("../examples/tour.lp", "adapter/tour.lp");
cpSync("../LICENSE", "LICENSE");

const project = readFileSync("../pyproject.toml", "utf8");
const listed = (name) => [...project.match(new RegExp(`^${name} = \\[([^\\]]*)\\]`, "m"))[1].matchAll(/"(.+?)"/g)];
const groups = ["dependencies", "pictures", "clingo-dl", "clingcon", "clingo-lpx"];
const requirements = groups.map((name) => [name, listed(name).map((match) => match[1])]);
writeFileSync("adapter/requirements.json", JSON.stringify(Object.fromEntries(requirements)));
