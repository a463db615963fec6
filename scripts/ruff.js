// Runs Ruff's linter and formatter on the files given, with the settings of pyproject.toml. Debian
// has no Ruff, so this is its WebAssembly build, which scripts/lint-python installs.
// Usage: node scripts/ruff.js SETTINGS-AS-JSON [--fix] FILE...
const fs = require("node:fs");
const { Workspace, PositionEncoding } = require("@astral-sh/ruff-wasm-nodejs");

const [settings, ...rest] = process.argv.slice(2);
const workspace = new Workspace(JSON.parse(settings), PositionEncoding.Utf16);
const fixes = rest.includes("--fix");

function complain(message) {
  console.error(message);
  process.exitCode = 1;
}

for (const file of rest.filter((word) => word !== "--fix")) {
  let text = fs.readFileSync(file, "utf8");
  const formatted = workspace.format(text);
  if (formatted !== text && fixes) fs.writeFileSync(file, (text = formatted));
  if (formatted !== text) complain(`${file}: not formatted; run scripts/lint-python --fix`);
  for (const { code, message, start_location: start } of workspace.check(text)) {
    complain(`${file}:${start.row}:${start.column}: ${code} ${message}`);
  }
}
