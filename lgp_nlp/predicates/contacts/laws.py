"""The equations of a contact.

One of the two shapes is the host. The point of attack p, the normal n (out of the host), and the friction force t
are in its frame. With the pressure λ, the force f = λ n + t is what the host gives the guest, in units of a weight.
"""

import casadi as ca
from casadi import SX

from lgp_nlp.geometry import symbolic
from lgp_nlp.geometry.symbolic import Known
from lgp_nlp.model.task import GRAVITY
from lgp_nlp.program.path import kink_width

REACH = 0.05  # ε [m]: the length that makes a normal comparable with a position

SLIP_SCALE = 0.3
"""The slip [m/s] that counts as much as one weight of force. Coulomb's law holds exactly for any value."""


@symbolic.inlined
def on_surface(shape: SX, point: SX, normal: SX, smoothing: SX) -> SX:
    """proj(c + ε n) − c = 0 with c = p − r n: p is on the surface and n is an outward normal there [m].

    Unlike d(p) = 0 and d₁₂ = 0, these rows stay independent where the shapes touch, and hold on sharp edges too.
    """
    core = point - shape[3] * normal
    return symbolic.nearest_in_core(shape, core + REACH * normal, kink_width(smoothing)) - core


def on_host(point: SX, normal: SX, shape: Known, smoothing: Known) -> SX:
    """`on_surface` for the host, and ε (|n|² − 1) / 2 = 0 [m]."""
    return ca.vertcat(on_surface(shape, point, normal, smoothing), REACH * (ca.sumsqr(normal) - 1) / 2)


def in_world(host: SX, point: SX, normal: SX) -> SX:
    """(p, n) in the world."""
    return ca.vertcat(symbolic.to_world(host, point), symbolic.rotate(host, normal))


def on_guest(guest: SX, place: SX, gap: SX, shape: Known, smoothing: Known) -> SX:
    """`on_surface` for the guest at p + gap n, with the opposed normal −n [m]."""
    point, normal = place[:3] + gap * place[3:], place[3:]
    return on_surface(shape, symbolic.to_local(guest, point), -symbolic.unrotate(guest, normal), smoothing)


def beyond_host(point: SX, normal: SX) -> SX:
    """p + ε n: the point that `on_host` projects on a sharp shape [m]."""
    return point + REACH * normal


def beyond_guest(guest: SX, place: SX, gap: SX) -> SX:
    """p + (gap − ε) n in the guest's frame: the point that `on_guest` projects on a sharp shape [m]."""
    return symbolic.to_local(guest, place[:3] + (gap - REACH) * place[3:])


def complementarity(gap: SX, skin: Known, length: Known, pressure: SX, smoothing: Known) -> SX:
    """min(gap / ℓ, λ) = 0: neither is negative, and one is zero."""
    return symbolic.soft_min((gap - skin) / length, pressure, smoothing)


def contact_force(normal: SX, pressure: SX, friction: SX) -> SX:
    """f = λ n + t."""
    return pressure * normal + friction


def impulse(host: SX, force: SX, tau_before: SX, tau_after: SX, weight: Known) -> SX:
    """J = f W (τ₋ + τ₊) / 2 in world axes [N s]."""
    return symbolic.rotate(host, force) * (weight * (tau_before + tau_after) / 2)


def wrench(body: SX, part: SX, place: SX, off_surface: SX, push: SX, centre: Known, sign: Known) -> SX:
    """± (J, (p − c) × J) about the body's centre c [N s, N m s].

    p is first moved by the rows of `on_surface`, which vanish in a solution. Until then, that keeps a hair's
    error in p from serving as a free torque on a small ball.
    """
    point = place[:3] + symbolic.rotate(part, off_surface)
    return sign * ca.vertcat(push, ca.cross(point - symbolic.to_world(body, centre), push))


def instant_velocity(place: SX, pose: SX, before: SX, after: SX, tau: SX, centre: Known) -> SX:
    """Vᵢ = vᵢ + ωᵢ × (p − cᵢ), with the mean twist of a step next to a bounce [m/s]."""
    arm = place[:3] - symbolic.to_world(pose, centre)
    chord = symbolic.to_world(after, centre) - symbolic.to_world(before, centre)
    return (chord + ca.cross(symbolic.turn(before, after), arm)) / tau


def mean_velocity(place: SX, before: SX, after: SX, tau: SX, radius: Known) -> SX:
    """Vᵢ over a step: the chord of the core point c = p − r n under the point of attack, plus ωᵢ × r n [m/s].

    That is exact both for pivoting on an edge and for rolling. vᵢ + ωᵢ × (p − xᵢ) would let a pivot creep.
    """
    rounding = radius * place[3:]
    core = place[:3] - rounding
    chord = core - symbolic.to_world(before, symbolic.to_local(after, core))
    return (chord + ca.cross(symbolic.turn(before, after), rounding)) / tau


def rolling_velocity(place: SX, before: SX, after: SX, tau: SX) -> SX:
    """Vᵢ of a cylinder over a step: its spin φ about its axis a adds φ a × (p − x) to the chord of the rest [m/s].

    The spin leaves the shape where it is. So this too is exact both for rolling and for pivoting on the rim.
    """
    turned = symbolic.multiply(symbolic.conjugate(before[3:]), after[3:])
    sign = 1 - 2 * (turned[0] < 0)
    half = ca.atan2(sign * turned[3], sign * turned[0] + 1e-12)
    spun = ca.vertcat(before[:3], symbolic.multiply(before[3:], ca.vertcat(ca.cos(half), 0, 0, ca.sin(half))))
    local = symbolic.to_local(after, place[:3])
    spin = symbolic.rotate(after, ca.cross(ca.vertcat(0, 0, 2 * half), local))
    return (place[:3] - symbolic.to_world(spun, local) + spin) / tau


def backwards(tau: SX) -> SX:
    """−τ, with which a velocity over a step is taken at the point of attack of the step's start."""
    return -tau


def relative_velocity(frame: SX, of_host: SX, of_guest: SX) -> SX:
    """V = V_guest − V_host, in the axes of `frame` [m/s]."""
    return symbolic.unrotate(frame, of_guest - of_host)


def at_impact(velocity: SX, frame: SX, tau: SX, falling: Known) -> SX:
    """V + g τ / 2 × `falling`: from a step's mean velocity to that at one of its ends [m/s]."""
    return velocity + symbolic.unrotate(frame, ca.vertcat(0, 0, -GRAVITY * falling * tau / 2))


def restitution(normal: SX, arriving: SX, leaving: SX, elasticity: Known) -> SX:
    """n·(V′ + β V) = 0, with V′ the later velocity [m/s]."""
    return ca.dot(normal, leaving + elasticity * arriving)


@symbolic.inlined
def tangential(normal: SX, vector: SX) -> SX:
    """(I − n nᵀ) v."""
    return vector - normal * ca.dot(normal, vector)


def no_slip(normal: SX, velocity: SX, friction: SX) -> SX:
    """(I − n nᵀ) V = 0 [m/s]. The third row, which that leaves empty, says n·t = 0."""
    return tangential(normal, velocity) + SLIP_SCALE * normal * ca.dot(normal, friction)


def no_slip_under_load(normal: SX, velocity: SX, pressure: SX, smoothing: Known) -> SX:
    """λ / (λ₀ + λ) × (I − n nᵀ) V = 0: no slip while there is force [m/s]."""
    return pressure / (0.02 + 10 * smoothing + ca.fabs(pressure)) * tangential(normal, velocity)


def friction_cone(pressure: SX, friction: SX, mu: Known, smoothing: Known) -> SX:
    """μ λ − |t| ≥ 0. The paper's squared form has no gradient at zero force, and admits pulling."""
    return (mu * pressure - symbolic.soft_norm(friction, smoothing) + smoothing) / ca.fmax(mu, 1)


def coulomb(normal: SX, velocity: SX, pressure: SX, friction: SX, mu: Known, smoothing: Known) -> SX:
    """t − proj(t − V_t / V₀) = 0, projecting on the disc of radius μ λ.

    This says that t is on the cone's edge against the slip, or inside the cone with no slip.
    """
    trial = tangential(normal, friction - velocity / SLIP_SCALE)
    length = symbolic.soft_norm(trial, smoothing)
    return friction - trial * symbolic.soft_min(length, mu * pressure, smoothing) / length


def second_difference(before: SX, now: SX, after: SX, strides: Known) -> SX:
    """ÿ √ū along the path coordinate u, so that the squares sum to ∫ |ÿ|² du."""
    return ((after - now) / strides[1] - (now - before) / strides[0]) / ca.sqrt(ca.sum1(strides) / 2)


def contact_wrench(touching: SX, now: SX, place: SX, force: SX) -> SX:
    """(F, p × F), with the point of attack p carried along from the part's pose `touching` to its pose `now`."""
    point = symbolic.to_world(now, symbolic.to_local(touching, place[:3]))
    return ca.vertcat(force, ca.cross(point, force))
