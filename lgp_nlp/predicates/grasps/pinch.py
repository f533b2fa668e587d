"""Two pads, square on opposite sides of a part.

The start chooses a `Site` of the part. The variables are the patch in which the pads meet it: its middle m and its
half diagonal e, in the frame G half way between the pads. On a face the patch is a rectangle, and otherwise a line.
"""

import casadi as ca
import numpy as np
from casadi import SX

from lgp_nlp.geometry import footprints, pinches, poses, symbolic
from lgp_nlp.geometry.pinches import Site
from lgp_nlp.geometry.poses import Array
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.program import Key, Path, Signal
from lgp_nlp.program.path import PER_METRE
from lgp_nlp.sampling import Layout, States
from lgp_nlp.scene import Pinch

_PER_RADIAN = 5.0  # on squareness: a tilt moves the far end of a long part

_COVER_WEIGHT = 5e4  # per m²: other costs then draw the part a few millimetres off the pads at most
_ASKEW_WEIGHT = 200.0  # per rad²: from 10° on, that outweighs a shorter lever
_PAD = 0.01  # m: a change of the patch that counts as large
_HALF, _SQUARE, _WIDTH, FLAT = slice(7, 10), slice(10, 12), 12, 13  # where `site_numbers` has these, after the pose


def site_numbers(site: Site) -> Array:
    return np.r_[site.pose, site.half, site.square, min(site.width, 1.0), site.half[:2].all()]


def between_pads(one: SX, other: SX, faces: Known) -> SX:
    """The pose G half way between the pads' faces, and the opening w [m]."""
    first, second = symbolic.compose(one, faces[:7]), symbolic.to_world(other, faces[7:10])
    return ca.vertcat((first[:3] + second) / 2, first[3:], symbolic.to_local(first, second)[2])


def relative_pose(frame: SX, pose: SX) -> SX:
    """T_frame⁻¹ T_pose."""
    return ca.vertcat(symbolic.to_local(frame, pose[:3]), symbolic.multiply(symbolic.conjugate(frame[3:]), pose[3:]))


def on_site(hand: SX, patch: SX, site: Known) -> SX:
    """S⁻¹ G m = 0 and S⁻¹ G e = 0 along each axis in which the site S has no extent [m]. `hand` is G in the part."""
    local, thin = relative_pose(site[:7], hand), site[_HALF] == 0
    middle, diagonal = ca.vertcat(patch[:2], 0), ca.vertcat(patch[2:], 0) * (1 - site[FLAT])
    return ca.vertcat(thin * symbolic.to_world(local, middle), thin * symbolic.rotate(local, diagonal))


def squareness(hand: SX, site: Known) -> SX:
    """z_G·x_S = z_G·y_S = 0, for those axes along which the surface is straight [rad]."""
    return site[_SQUARE] * symbolic.rotate(relative_pose(site[:7], hand), SX([0, 0, 1]))[:2]


def closure(frame: SX, site: Known) -> SX:
    """w − w_S = 0: the pads touch [m]."""
    return frame[7] - site[_WIDTH]


def patch_room(hand: SX, patch: SX, site: Known, pad: Known) -> SX:
    """h ± p ≥ 0 for each corner p of the patch, on the pad and on the site [m]."""
    local, (m, e), half = relative_pose(site[:7], hand), (patch[:2], patch[2:]), site[_HALF][:2]
    across = ca.vertcat(e[0], e[1] * (1 - 2 * site[FLAT]))
    on_part = [symbolic.to_world(local, ca.vertcat(m + way, 0))[:2] for way in (e, -e, across, -across)]
    rows = [half + (half == 0) + sign * corner for corner in on_part for sign in (1, -1)]
    return ca.vertcat(*rows, *(pad + one * m + other * e for one in (1, -1) for other in (1, -1)))


def uncovered(patch: SX, site: Known, pad: Known) -> SX:
    """How far the patch is off the middle of the pad, and short of filling it [m]."""
    sizes = site[FLAT] * (pad - patch[2:])
    length = (1 - site[FLAT]) * (ca.norm_1(site[_HALF]) > 0) * (ca.norm_2(pad) - symbolic.soft_norm(patch[2:], 1e-4))
    return ca.vertcat(patch[:2], sizes / 2, length / 2)


def askew(frame: SX, site: Known) -> SX:
    """u_x u_y, with u the vertical in G: about the angle between it and the nearest edge of the pads [rad].

    An object at rest may be turned a little about the vertical. A pad with a vertical edge then meets its face along
    that edge. Any other meets it with one corner, about which the weight can twist it.
    """
    up = symbolic.unrotate(frame[:7], SX([0, 0, 1]))
    return site[FLAT] * up[0] * up[1]


class Pads:
    """The variables and rows of one pinch. One that holds from the start is as it is, and has none."""

    def __init__(self, path: Path, pinch: Pinch) -> None:
        self.path, self.pinch, literal = path, pinch, pinch.literal
        self.step, self.part = path.task.ends[literal.phase], literal.args[2]
        pads = (path.pose(pad, self.step) for pad in pinch.pads)
        self.frame = path.call(between_pads, *pads, path.constant(pinch.jaw.faces))
        if not self.step:
            self.site, self.patch = self._as_it_starts()
            return
        self.site = path.setting(("site", literal), site_numbers(pinch.sites[0]))
        room = np.r_[pinch.jaw.half - pinch.bite, np.inf, np.inf]
        self.patch = path.variable(("patch", literal), [self.step], np.zeros(4), _PAD, (-room, room))[self.step]
        self._constrain()

    def hand_in(self, name: str) -> Signal:
        """G in the frame of a part."""
        return self.path.call(relative_pose, self.path.pose(name, self.step), self.frame.part(0, 7))

    def _constrain(self) -> None:
        path, hand, pad = self.path, self.hand_in(self.part), self.path.constant(self.pinch.jaw.half)
        label = path.label("on the pads", self.pinch.literal, self.step, "m")
        path.equal(path.call(on_site, hand, self.patch, self.site), PER_METRE, label)
        path.positive(path.call(patch_room, hand, self.patch, self.site, pad), PER_METRE, label)
        path.equal(path.call(squareness, hand, self.site), _PER_RADIAN, label._replace(rule="square", unit="rad"))
        path.equal(path.call(closure, self.frame, self.site), PER_METRE, label._replace(rule="fingers closed"))
        path.cost(path.call(uncovered, self.patch, self.site, pad), _COVER_WEIGHT, label._replace(rule="pad cover"))
        if path.task.real and path.scene.is_still(self.part, self.step - 1):
            path.cost(path.call(askew, self.frame, self.site), _ASKEW_WEIGHT, label._replace(rule="askew", unit="rad"))

    def _as_it_starts(self) -> tuple[Signal, Signal]:
        """A line with the middle and the lever of the true patch."""
        pinch, at = self.pinch, self.path.scene.at_start
        part = poses.relative(pinch.frame(*(at[pad] for pad in pinch.pads)), at[self.part])
        met = (pinches.patch(each.shape, part, pinch.jaw.half, 1)[0] for each in pinch.parts)
        outline = next((outline for outline in met if len(outline)), np.zeros((1, 2)))
        flat = len(outline) > 2 and footprints.beyond(outline, footprints.centroid(outline)) < 0
        sizes = footprints.inner_rectangle(outline)[1] if flat else (2 * pinches.twist_arm(outline), 0)
        site = np.r_[np.zeros(FLAT), flat]
        return self.path.constant(site), self.path.constant(np.r_[footprints.centroid(outline), sizes])

    def values(self, layout: Layout, states: States) -> dict[Key, Array]:
        """The site that the hand is nearest to, and a small patch on it."""
        pinch, now = self.pinch, states.take([self.path.grid.index(self.step)])
        hand = poses.relative(layout.pose(self.part, now), pinch.frame(*(layout.pose(p, now) for p in pinch.pads)))[0]

        def miss(site: Site) -> float:
            local = poses.relative(site.pose, hand)
            tilt = np.linalg.norm(site.square * poses.matrix(local[3:])[:2, 2])
            return float(np.linalg.norm(local[:3] - np.clip(local[:3], -site.half, site.half)) + 0.1 * tilt)

        site = min(pinch.sites, key=miss)
        local, size = poses.relative(site.pose, hand), pinch.jaw.half / 2
        inner = np.maximum(site.half - size.max(), 0)
        middle = poses.to_local(local, np.clip(local[:3], -inner, inner))[:2]
        along = poses.unit(poses.matrix(local[3:])[site.half.argmax(), :2]) * size.min() * site.half.any()
        diagonal = np.minimum(size, site.half[:2].min()) if site.half[:2].all() else along
        found = {"site": site_numbers(site), "patch": np.r_[middle, diagonal]}
        return {(name, pinch.literal): np.tile(row, (states.size, 1)) for name, row in found.items()}
