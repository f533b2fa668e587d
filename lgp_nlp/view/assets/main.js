// Unpack meshcat and the plan, and start playing. `viewer` is global, as on meshcat's own page.
function unpacked(id) {
  const bytes = Uint8Array.from(atob(byId(id).textContent), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

async function main() {
  const [meshcat, json] = await Promise.all([unpacked("meshcat"), unpacked("content")]);
  document.head.append(element("script", meshcat));
  const content = JSON.parse(json);
  const panel = new Panel(content, (time) => player?.jump(time));
  const stage = new Stage(content);
  const player = content.duration ? new Player(content, stage.viewer.animator, (time) => panel.show(time)) : null;
  player?.follow();
  stage.frame();
  stage.viewer.render(); // the first picture is slow, and must not use up the plan's time
  if (!matchMedia("(prefers-reduced-motion: reduce)").matches) player?.play();
  window.viewer = stage.viewer;
  byId("notice").hidden = true;
}

main().catch((error) => {
  byId("notice").textContent = `The viewer could not start. It needs a current browser with WebGL. (${error})`;
  throw error;
});
