"""Spoiled flights, contacts and pushes."""

from dataclasses import replace

import numpy as np
import pytest
from closed_forms import G, X, Y, Z, block, bounce, instant, lasting, pinch, push, roll, toss, track, tray
from pytest import approx

from lgp_nlp.checker import check
from lgp_nlp.geometry import poses


def test_a_flight_follows_gravity():
    case = bounce()
    case.motion.poses["ball"][15, 0] += 1e-4
    violation = case.worst("linear momentum", "dynamic")
    assert (violation.step, violation.error) == (15, approx(2e-4 / 0.02))


def test_an_impulse_is_what_the_first_body_gives_the_second():
    (impact,) = bounce().motion.contacts
    assert not bounce().with_contacts(replace(impact, bodies=("ball", "floor"), impulse=-impact.impulse)).broken()
    case = bounce().with_contacts(replace(impact, bodies=("ball", "floor")))
    assert case.worst("only pushes", "(bounce").error == approx(impact.impulse[0, 2])
    assert case.worst("linear momentum", "dynamic").error == approx(impact.impulse[0, 2])


def test_mass_and_inertia_count():
    assert bounce().edited("mass: 2", "mass: 2.1").broken() == {"linear momentum"}
    assert bounce(slope=0.4).edited("0.002, 0.002, 0.002", "0.003, 0.003, 0.003").broken() >= {"angular momentum"}


def test_an_object_with_no_stated_mass_has_the_default_density():
    assert not block(mass=2.0).edited(", mass: 2.000000", "").broken()
    assert block(mass=1.0).edited(", mass: 1.000000", "").broken() == {"linear momentum"}


def test_an_asymmetric_body_cannot_spin_about_a_fixed_axis():
    assert toss(gyroscopic=False).broken() == {"angular momentum"}


def test_it_is_the_centre_of_mass_that_falls_freely():
    case = toss()
    case.motion.poses["hammer"][:, :3] = np.outer(case.motion.times, X) - np.outer(G * case.motion.times**2 / 2, Z)
    assert case.worst("linear momentum", "dynamic").step >= 10


@pytest.mark.parametrize(("share", "valid"), [(0.4, False), (0.5, True), (1.0, True), (1.1, False)])
def test_at_a_release_gravity_acts_for_half_a_step_or_a_whole_one(share, valid):
    case = pinch()
    for contact in case.motion.contacts:
        contact.impulse[0, 2] -= (1 - share) * 0.1 * G * 0.1 / 2
    assert case.broken() == (set() if valid else {"linear momentum"})


def test_restitution():
    case = bounce(elasticity=0.8).edited("elasticity=0.8", "elasticity=0.7")
    assert case.broken() == {"restitution"}
    assert case.worst("restitution", "(bounce").error == approx(0.1 * np.sqrt(0.9 * G))


def test_energy_never_rises():
    case = bounce(elasticity=1.1).edited("elasticity=1.1", "elasticity=1")
    assert case.worst("energy", "dynamic").error == approx(0.21 * 2 * G * 0.45)


def test_a_bounce_has_its_impulse_at_its_own_step():
    (impact,) = bounce().motion.contacts
    assert bounce().with_contacts().worst("bounce listed", "(bounce").step == 10
    assert "impulse declared" in bounce().with_contacts(replace(impact, acts_at=np.array([9]))).broken()


def test_every_impulse_has_its_literal():
    (impact,) = bounce().motion.contacts
    early = instant("ball", "floor", 4, (0, 0, 0), (0, 0, 0))
    assert bounce().with_contacts(impact, early).worst("impulse declared", "(bounce").step == 4
    case = push()
    case = case.with_contacts(*case.motion.contacts, instant("finger2", "box", 4, (0, 0, 0), (0, 0, 0)))
    assert case.broken() == {"impulse declared"}
    case = block()
    case.motion.contacts[0].acts_at[8] -= 1
    assert case.worst("impulse declared", "contact").step == 9


def test_a_forced_contact_touches_and_a_complementary_one_pushes_only_then():
    case = block(slope=0).edited("-0.05]", "-0.053]")
    assert case.worst("contact gap", "contact").error == approx(0.003)
    case = case.edited("(contact ", "(contact_complementary ")
    assert "contact gap" not in case.broken()
    assert case.worst("force at a distance", "contact").error == approx(0.003)


def test_a_complementary_contact_may_be_open():
    case = block(slope=0).edited("(contact ", "(contact_complementary ").edited("-0.05]", "-2]")
    case.motion.poses["body"][:, 2] -= G * case.motion.times**2 / 2
    case.motion.contacts[0].impulse[:] = 0
    assert not case.broken()


def test_a_light_body_cannot_hover_on_impulses_too_small_to_judge():
    case = block(slope=0, mass=1e-4).edited("(contact ", "(contact_complementary ").edited("-0.05]", "-2]")
    assert np.abs(case.motion.contacts[0].impulse).max() < 1e-4
    assert "force at a distance" in case.broken()


def test_a_lasting_contact_gives_no_free_kick():
    case = bounce().edited("(bounce floor ball elasticity=0.8)", "(contact_complementary floor ball), free_time: true")
    assert case.broken() == {"force at a distance"}


def test_a_bounce_may_open_a_complementary_contact():
    assert not bounce().edited("elasticity=0.8)", "elasticity=0.8) (contact_complementary floor ball)").broken()


def test_the_point_of_attack_is_on_both_surfaces():
    case = block(slope=0)
    case.motion.contacts[0].poa[4, 2] += 0.002
    violation = case.worst("point of attack", "contact")
    assert (violation.step, violation.error) == (5, approx(0.002))


def test_the_point_of_attack_on_a_ball_is_where_it_touches():
    case = bounce()
    case.motion.contacts[0].poa[0, 0] = 0.008
    assert "point of attack" not in case.broken()
    assert case.worst("contact point", "(bounce").error == approx(0.008)


def test_a_block_tips_unless_the_point_of_attack_balances_it():
    case = block(slope=0)
    case.motion.contacts[0].poa[4, 0] += 0.05
    assert case.broken() == {"angular momentum"}
    assert case.worst("angular momentum", "dynamic").error == approx(0.05 * G * 0.02)


def test_a_block_cannot_stay_on_too_steep_a_slope():
    case = block(friction=0.6).edited("friction=0.6", "friction=0.5")
    assert case.broken() == {"friction cone"}
    assert case.worst("friction cone", "contact").error == approx(G * 0.02 * (np.sin(0.5) - 0.5 * np.cos(0.5)))


def test_a_sliding_block_has_full_friction():
    case = block(friction=0.3).edited("friction=0.3", "friction=0.4")
    assert case.worst("sliding friction", "contact").error == approx(0.1 * G * 0.02 * np.cos(0.5))


def test_a_sticking_contact_does_not_slip():
    case = block().edited("(contact ", "(contact_stick ")
    assert case.broken() == {"no slip"}
    assert case.worst("no slip", "contact").error == approx(G * (np.sin(0.5) - 0.3 * np.cos(0.5)) * 0.39)


def test_a_ball_needs_friction_to_roll():
    assert not roll().edited("(contact_stick ramp body)", "(contact ramp body friction=0.1)").broken()
    assert roll().edited("contact_stick", "contact").broken() == {"friction cone"}
    assert bounce(slope=0.4).edited("bounce_stick", "bounce").broken() == {"friction cone"}


def test_fingers_that_squeeze_too_little_drop_the_ball():
    case = pinch()
    for contact in case.motion.contacts:
        contact.impulse[:, 0] *= 0.4
    assert case.broken() == {"friction cone"}


def _two_contacts(first, second):
    """A block that rests on a slope under one contact until step 10, and under another from there."""
    case = block(friction=0.6).edited("(contact ramp body friction=0.6)", f"({first} until=1)")
    phases = f"- {{do: ({second}), duration: 0.2, steps: 10}}\n      - {{do: (), duration: 0.2, steps: 10}}"
    return case.edited("- {do: (), duration: 0.4}", phases)


@pytest.mark.parametrize(
    ("first", "second", "blamed", "steps"),
    [
        ("contact_stick ramp body", "contact body ramp friction=0.6", None, []),
        ("contact ramp body", "contact_stick body ramp", "until", range(1, 11)),
        ("contact_stick ramp body", "contact body ramp", "body ramp", range(11, 21)),
    ],
)
def test_where_two_contacts_meet_a_sample_obeys_the_one_under_which_it_acts(first, second, blamed, steps):
    case = _two_contacts(first, second)
    violations = check(case.scene, case.motion)
    assert sorted(violation.step for violation in violations) == list(steps)
    assert all(violation.line == case.line(blamed) for violation in violations)


@pytest.mark.parametrize("scale", [0.01, 1000])
def test_the_scale_of_a_quasi_static_push_is_free(scale):
    case = push(off_centre=0.05)
    case.motion.contacts[0].impulse[:] *= scale
    assert not case.broken()


def test_a_box_turns_as_its_inertia_says():
    case = push(off_centre=0.05).edited("0.004, 0.01]", "0.004, 0.012]")
    assert case.broken() == {"moves as pushed"}


def test_a_box_is_not_pulled():
    case = push(stride=-0.01)
    assert case.worst("moves as pushed", "quasiStaticOn").error == approx(0.01)
    case.motion.contacts[0].impulse[:] *= -1
    assert case.worst("only pushes", "(contact").error == approx(1)
    case.motion.contacts[0].impulse[:] *= 0.999e-4
    assert case.broken() == {"moves as pushed", "still unless pushed"}


def test_the_tolerance_of_the_cone_does_not_move_a_box():
    case = push().edited("[-0.2, 0.0, 0.1]", "[-0.07, 0, 0.18]")
    case.motion.poses["hand"][:, :3] += [0.13, 0, 0.08]
    press = lasting("finger1", "box", case.motion.poses["box"][1:, :3] + 0.05 * Z, 0.005 * X - Z)
    assert case.with_contacts(press).broken() == {"moves as pushed", "still unless pushed"}


def test_an_unpushed_box_does_not_creep():
    case = push(stride=9e-5).with_contacts()
    assert case.broken() == {"still unless pushed"}
    assert case.worst("still unless pushed", "quasiStaticOn").error == approx(20 * 9e-5)


def test_a_sliding_box_rests_on_its_support():
    case = push().edited("[0, 0, -0.05]", "[0, 0, -0.06]")
    assert case.broken() == {"rests on support"}
    assert case.worst("rests on support", "quasiStaticOn").error == approx(0.01)


def test_a_sliding_box_stays_over_its_support():
    assert push().edited("[2, 2, 0.1]", "[0.3, 2, 0.1]").worst("above", "quasiStaticOn").error == approx(0.05)


def test_a_sliding_box_neither_lifts_nor_tilts():
    case = push()
    case.motion.poses["box"][8] = poses.compose(case.motion.poses["box"][8], track([0.004 * Z], 0.02 * Y)[0])
    assert case.worst("sliding height", "quasiStaticOn").error == approx(0.004)
    assert case.worst("sliding tilt", "quasiStaticOn").error == approx(0.02)


def test_sliding_is_relative_to_the_support():
    case = tray()
    case.motion.poses["box"][:, :2] = case.motion.poses["box"][0, :2]
    assert case.broken() == {"moves as pushed", "still unless pushed"}
