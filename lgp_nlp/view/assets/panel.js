// The words beside the picture. A user's text only ever enters the page as a text node.
const byId = (id) => document.getElementById(id);

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

const within = (time, [start, end]) => start <= time && time <= end;

// A phase owns the instant at which it ends.
const phaseAt = (content, time) => Math.max(1, content.phaseEnds.findIndex((end) => time <= end + 1e-6));

class Panel {
  constructor(content, jump) {
    this.content = content;
    byId("title").textContent = content.title;
    byId("status").textContent = byId("status").dataset.status = content.status;
    byId("description").textContent = content.description;
    this.buttons = content.faults.map((fault) =>
      Object.assign(element("button", fault.text), { onclick: () => jump(fault.time) }));
    if (this.buttons.length) byId("faults").append(element("h2", content.faultHeading), ...this.buttons);
    if (!content.duration) {
      const names = content.phaseEnds.map((_, phase) => (phase ? `Phase ${phase} ends with` : "Initially"));
      byId("phase").append(...names.flatMap((name, phase) => [
        ...this.listed(`During phase ${phase}`, (literal) => literal.phase === phase && literal.during),
        ...this.listed(name, (literal) => literal.phase === phase && !literal.during),
      ]));
    }
    byId("panel").hidden = false;
  }

  listed(heading, wanted) {
    const lines = this.content.literals.filter(wanted).map((literal) => element("code", literal.text));
    return lines.length ? [element("h3", heading), ...lines] : [];
  }

  show(time) {
    const { content } = this;
    const phase = phaseAt(content, time);
    if (phase !== this.phase) {
      this.phase = phase;
      byId("phase").replaceChildren(
        element("h2", `Phase ${phase} of ${content.phaseEnds.length - 1}`),
        ...this.listed("In force", (literal) => literal.phase < phase + !!literal.during && phase <= literal.last),
        ...this.listed("Ends with", (literal) => literal.phase === phase && !literal.during),
      );
    }
    const forces = content.forces.filter((force) => within(time, force.span)).map((force) =>
      element("div", element("span", force.text), element("b", `${Number(newtonsAt(force, time).toPrecision(3))} N`)));
    byId("forces").replaceChildren(...(forces.length ? [element("h3", "Forces"), ...forces] : []));
    content.faults.forEach((fault, n) =>
      this.buttons[n].classList.toggle("now", fault.spans.some((span) => within(time, span))));
  }
}

function newtonsAt({ times, newtons }, time) {
  const next = times.findIndex((sampled) => sampled > time);
  if (next <= 0) return newtons.at(next);
  const share = (time - times[next - 1]) / (times[next] - times[next - 1]);
  return newtons[next - 1] + share * (newtons[next] - newtons[next - 1]);
}
