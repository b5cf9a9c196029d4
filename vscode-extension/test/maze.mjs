// The walk to the maze's planted bug, with mouse and keys alone. The README's screenshot is taken on it too.

export async function walkToTheBug(editor, look = async () => {}) {
  await editor.open("maze/walls.lp");
  await editor.press("Control+Shift+D");
  await editor.breakpoint("{ wall(X,Y) : cell");
  await editor.command("Debug Several Files");
  for (const name of ["grid", "paths", "picture", "style"]) {
    await editor.quickRow(`maze/${name}.lp`).click();
  }
  await editor.press("Enter");
  await editor.stoppedAt("next: ");
  await editor.press("F5");
  await editor.stoppedAt("next: { wall(");
  await editor.row("Variables", /^wall\(2,4\)/).waitFor();
  await look("choice");
  await editor.press("F5");
  await editor.stoppedAt("violated: :- floor(");
  await editor.row("Explanation", "floor(X,Y), floor(X+1,Y), floor(X,Y), floor(X+1,Y)").waitFor();
  await look("violation");
}
