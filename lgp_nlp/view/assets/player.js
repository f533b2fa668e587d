// Controls for meshcat's animator, which keeps the time, so that meshcat's own controls stay in step with these.
const REST_AT_END_MS = 1200;

class Player {
  constructor(content, animator, onTime) {
    Object.assign(this, { content, animator, onTime });
    const { duration, phaseEnds, faultSpans } = content;
    const mark = (className, [start, end], ...text) => {
      const made = Object.assign(element("div", ...text), { className });
      made.style.left = `${(100 * start) / duration}%`;
      made.style.width = `${(100 * (end - start)) / duration}%`;
      return byId("marks").appendChild(made);
    };
    this.phaseMarks = phaseEnds.slice(1).map((end, n) => mark("phase", [phaseEnds[n], end], n + 1));
    faultSpans.forEach((span) => mark("fault", span));

    byId("scrubber").max = duration;
    byId("scrubber").oninput = (event) => this.jump(event.target.valueAsNumber);
    byId("play").onclick = () => this.toggle();
    byId("speed").onchange = (event) => (animator.mixer.timeScale = Number(event.target.value));
    addEventListener("keydown", (event) => this.press(event));
    byId("player").hidden = false;

    // The animator poses nothing until it has been started once.
    animator.play();
    this.jump(0);
  }

  get atEnd() {
    return this.animator.time >= this.content.duration - 1e-6;
  }

  play() {
    this.jump(this.atEnd ? 0 : this.animator.time);
    this.animator.play();
    this.running = true;
  }

  // Pause at a time.
  jump(time) {
    clearTimeout(this.resting);
    this.resting = null;
    this.running = false;
    this.animator.pause();
    this.animator.seek(time);
    this.animator.display_progress(time);
  }

  toggle() {
    if (this.animator.playing || this.resting) this.jump(this.animator.time);
    else this.play();
  }

  press(event) {
    if (event.ctrlKey || event.altKey || event.metaKey || event.target.closest?.(".dg, select")) return;
    if (event.key === " " && event.target.closest?.("button, summary, label")) return;
    const { stepTimes, phaseEnds, duration } = this.content;
    const [stops, now] = [event.shiftKey ? phaseEnds : stepTimes, this.animator.time];
    const action = {
      " ": () => this.toggle(),
      ArrowLeft: () => this.jump(stops.findLast((time) => time < now - 1e-6) ?? 0),
      ArrowRight: () => this.jump(stops.find((time) => time > now + 1e-6) ?? duration),
      Home: () => this.jump(0),
      End: () => this.jump(duration),
    }[event.key];
    if (action) {
      event.preventDefault();
      action();
    }
  }

  // Keep up with the animator, once in every frame.
  follow() {
    requestAnimationFrame(() => this.follow());
    const { animator, content } = this;
    if (this.running && !animator.playing) {
      this.running = false;
      if (this.atEnd && byId("loop").checked) this.resting = setTimeout(() => this.play(), REST_AT_END_MS);
    }
    byId("play").setAttribute("aria-label", animator.playing || this.resting ? "Pause" : "Play");
    const time = Math.min(animator.time, content.duration);
    if (time === this.shown) return;
    this.shown = time;
    byId("scrubber").value = time;
    byId("clock").textContent = `${time.toFixed(2)} / ${content.duration.toFixed(2)} s`;
    const phase = phaseAt(content, time);
    this.phaseMarks.forEach((mark, n) => mark.classList.toggle("now", n + 1 === phase));
    this.onTime(time);
  }
}
