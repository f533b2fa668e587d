"""The limits that a URDF states outside a joint's own <limit>: soft ones, a controller's, and those of its mimics."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

from lgp_nlp.errors import InputError, InputWarning
from lgp_nlp.model.description import Description
from lgp_nlp.reader.assets.urdf_review import Finding, summary
from lgp_nlp.reader.assets.urdf_text import SOFT, leader_of
from lgp_nlp.reader.assets.xml_tree import Tag

_RATES = ("velocity", "acceleration", "effort")


def fold_limits(robot: Tag, description: Description) -> Iterator[InputWarning]:
    """Write the narrowest of each limit into the <limit> of a valid URDF's joints. Warns of those that cannot hold."""
    tags = {tag.text("name"): tag for tag in robot.all("joint")}
    joints = {joint.name: joint for joint in description.joints if joint.kind != "fixed"}
    limits = {name: _Limits(name, j.lower, j.upper, j.speed, j.acceleration, j.torque) for name, j in joints.items()}
    for name, own in limits.items():
        for tag in tags[name].all("limit")[:1]:
            with own.reading(tag):
                own.slow("acceleration", _number(tag, "deceleration", math.inf))
        for tag in tags[name].all("safety_controller")[:1]:
            with own.reading(tag):
                own.narrow(tag, _number(tag, "soft_lower_limit", -math.inf), _number(tag, "soft_upper_limit", math.inf))
    for tag in (tag for control in robot.all("ros2_control") for tag in control.all("joint")):
        if (name := tag.attributes.get("name", "")) in limits:
            _controlled(tag, limits[name], joints[name].leader is not None)
    for name, own in limits.items():
        leader, factor, offset = leader_of(tags[name], tags)
        if leader and factor:
            if own.lower < own.upper:
                ends = sorted((end - offset) / factor for end in (own.lower, own.upper))
                limits[leader].narrow(tags[name].child("mimic"), *ends)
            for kind in ("velocity", "acceleration"):
                limits[leader].slow(kind, own.rates[kind] / abs(factor))
        elif leader and own.lower < own.upper and not own.lower <= offset <= own.upper:
            own.dropped.append((tags[name].child("mimic"), f"the range of {name}, which stays at {offset:g}"))
    for name, own in limits.items():
        own.write(tags[name])
    yield from summary("these limits are not kept", (finding for own in limits.values() for finding in own.dropped))


class _Limits:
    """One joint's limits as they are narrowed, and the statements that had to be dropped."""

    def __init__(self, name: str, lower: float, upper: float, *rates: float) -> None:
        self.name, self.lower, self.upper = name, lower, upper
        self.rates, self.dropped = dict(zip(_RATES, rates, strict=True)), list[Finding]()
        self._stated = self._attributes()

    def _attributes(self) -> dict[str, float]:
        return dict(zip(SOFT, (self.lower, self.upper), strict=True)) | self.rates

    @contextmanager
    def reading(self, tag: Tag) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.dropped.append((tag, error.cause))

    def narrow(self, tag: Tag, lower: float, upper: float) -> None:
        """Exporters write 0 to 0 for a range that they do not know."""
        if lower == upper == 0 or (lower <= self.lower and self.upper <= upper):
            return
        if max(lower, self.lower) < min(upper, self.upper):
            self.lower, self.upper = max(lower, self.lower), min(upper, self.upper)
        else:
            self.dropped.append((tag, f"{lower:g} to {upper:g} by <{tag.name}>, which leaves {self.name} no range"))

    def slow(self, kind: str, most: float) -> None:
        if most > 0:
            self.rates[kind] = min(self.rates[kind], most)

    def write(self, joint: Tag) -> None:
        changed = {key: value for key, value in self._attributes().items() if value != self._stated[key]}
        if not joint.first("limit"):
            joint.children.append(Tag("limit", {}, joint.source, joint.line))
        joint.child("limit").attributes |= {key: repr(min(max(value, -1e6), 1e6)) for key, value in changed.items()}


def _number(tag: Tag, key: str, default: float) -> float:
    """A huge figure stands for none."""
    text = tag.attributes.get(key, "").strip()
    try:
        huge = abs(float(text or "inf")) >= 1e6
    except ValueError:
        huge = False
    return default if huge else tag.numbers(key, 1)[0]


def _controlled(joint: Tag, own: _Limits, mimics: bool) -> None:
    """Under <ros2_control>, a command interface may have a `min` and a `max`, which can be switched off."""

    def switched_off(tag: Tag) -> bool:
        return any(flag.attributes.get("enable", "").lower() == "false" for flag in tag.all("limits"))

    def parameters(tag: Tag) -> Tag:
        values = {param.attributes.get("name", ""): "".join(param.chunks) for param in tag.all("param")}
        return Tag(tag.name, values, tag.source, tag.line)

    if "mimic" in parameters(joint).attributes and not mimics:
        own.dropped.append((joint, f"the controller's 'mimic' for {own.name}, whose joint has no <mimic>"))
    for interface in joint.all("command_interface"):
        if switched_off(joint) or switched_off(interface):
            continue
        with own.reading(interface):
            kind, values = interface.attributes.get("name"), parameters(interface)
            least, most = _number(values, "min", -math.inf), _number(values, "max", math.inf)
            if kind == "position":
                own.narrow(interface, least, most)
            elif kind in _RATES:
                own.slow(kind, most)
                own.slow(kind, -least)
                if least >= 0 < most or most <= 0 > least:
                    own.dropped.append((interface, f"that the {kind} of {own.name} has one sign only"))
            elif kind == "jerk" and most < math.inf:
                own.dropped.append((interface, f"the jerk of {own.name}"))
