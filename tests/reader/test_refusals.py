"""A malformed file gets one message with its line and its cause."""

import pytest

WAIT = "skeleton: [()]\n"
SCENE = "objects:\n  ball: {sphere: 1}\n  floor: {box: [1, 1, 1]}\n"
PART = "give the whole body's {} on the object that has no parent"


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("{sphere: 1, postion: [0, 0, 0]}", "unknown key 'postion'; did you mean 'position'?"),
        ("{capsule: {len: 1, radius: 1}}", "unknown key 'len'; did you mean 'length'?"),
        ("{capsule: {radius: 1}}", "'capsule' needs a value for 'length'"),
        ("{sphere:1}", "put a space after the colon in 'sphere:1'"),
        ("{mass: 1}", "'a' needs one of the keys 'box', 'sphere', 'capsule', 'cylinder', 'mesh'"),
        ("", "'a' must be a map with keys such as 'box', not empty"),
        ("{sphere: 1, box: [1, 1, 1]}", "'a' has both 'sphere' and 'box'; keep one"),
        ("{sphere: 1, sphere: 2}", "duplicate key 'sphere'; it is already on line 3"),
        ("{sphere: 1, Sphere: 2}", "duplicate key 'sphere'; it is already on line 3"),
        ("{sphere: -1}", "'sphere' must be positive, not '-1'"),
        ("{sphere: 1e-300}", "'sphere' must be at least 1e-15, not '1e-300'"),
        ("{sphere: 1e10}", "'sphere' must be at most 1e+09 in magnitude, not '1e10'"),
        ("{sphere: .NaN}", "'sphere' must be a finite number, not '.NaN'"),
        ("{sphere: inf}", "'sphere' must be a finite number, not 'inf'"),
        ("{sphere: 1, mass: }", "'mass' must be a number, not empty"),
        ("{sphere: [1]}", "'sphere' must be a number, not a list"),
        (
            "{sphere: 5cm}",
            "'sphere' must be a number, not '5cm'; units are SI unless the key names one, and are not written",
        ),
        ("{sphere: 0,05}", "'0,05' looks like a decimal comma; write 0.05"),
        ("{sphere: '0,05'}", "'0,05' looks like a decimal comma; write 0.05"),
        ("{sphere: 1, position: [0, -1,5, 0]}", "'-1,5' looks like a decimal comma; write -1.5"),
        ("{box: [0,5,0,5,1]}", "'box' must be a list of 3 numbers, not of 5; decimals take a point, not a comma"),
        ("{box: [1 1 1]}", "'box' must be a list of 3 numbers, not of 1; separate them with commas"),
        ("{box: 1}", "'box' must be a list of 3 numbers in square brackets, not '1'"),
        (
            "{box: (1, 2, 3)}",
            "a comma cannot stand inside parentheses; a list takes square brackets, a literal takes spaces",
        ),
        ("{box: [1, 0, 1]}", "entry 2 of 'box' must be positive, not '0'"),
        (
            "{box: [1, 1, 0.1], rounding: 0.06}",
            "'rounding' must be at most half the box's smallest side, 0.05, not 0.06",
        ),
        ("{box: [1, 1, 1], rounding: -1}", "'rounding' must be at least 0, not '-1'"),
        ("{sphere: 1, rounding: 0.1}", "'rounding' goes only with 'box'"),
        ("{sphere: 1, quat_wxyz: [0, 0, 0, 0]}", "'quat_wxyz' is zero; no rotation is [1, 0, 0, 0]"),
        (
            "{sphere: 1, quat_wxyz: [1, 0, 0, 0], rpy_deg: [0, 0, 0]}",
            "'a' has both 'quat_wxyz' and 'rpy_deg'; keep one",
        ),
        ("{sphere: 1, inertia: [1, 1, 0]}", "entry 3 of 'inertia' must be positive, not '0'"),
        ("{sphere: 1, ghost: 1}", "'ghost' must be true or false, not '1'"),
        ("{sphere: 1, parent: bse}", "unknown parent 'bse'; did you mean 'base'?"),
        ("{sphere: 1, parent: a}", "a cycle of parents: a -> a"),
        ("{sphere: 1, parent: base, mass: 1}", "'a' has both 'mass' and 'parent'; " + PART.format("mass")),
        (
            "{sphere: 1, parent: base, inertia: [1, 1, 1]}",
            "'a' has both 'inertia' and 'parent'; " + PART.format("inertia"),
        ),
        ("{sphere: 1", "a '{' on this line is not closed, or a comma is missing after it"),
        ("{box: [1, 1, 1}", "a '[' on this line is not closed, or a comma is missing after it"),
        ("'sphere", "a quote on this line is not closed"),
        ("*base", "the alias '*base' needs a complete value marked '&base' before it"),
        ("&a [*a]", "the alias '*a' needs a complete value marked '&a' before it"),
        ("{<<: base}", "'<<' merges maps, as in '<<: *name', not 'base'"),
        ("{[1]: 2}", "a key must be a name, not a list"),
        ("!!python/name:os.getcwd", "the tag '!!python/name:os.getcwd' is not allowed; a skeleton file is plain data"),
    ],
)
def test_objects(refusal, entry, cause):
    assert refusal(f"objects:\n  base: {{sphere: 1}}\n  a: {entry}\n{WAIT}") == (3, cause)


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("model: pando", "'model' must be 'panda', 'floating_gripper' or the path of a .urdf file, not 'pando'"),
        ("fingers: fixed", "'arm' needs a value for 'model'"),
        ("model: panda, fingers: true", "'fingers' must be 'fixed' or 'moving', not 'true'"),
        ("model: panda, start: [0, 0]", "'start' must be a list of 7 or 8 numbers, not of 2"),
        (
            "model: panda, start: [0, 0, 0, -1, 0, 1, 0, 0.04]",
            "'start' must hold 7 angles, not 8; a finger opening needs 'fingers: moving'",
        ),
        (
            "model: panda, fingers: moving, start: [0, 0, 0, -1, 0, 1,5, 0]",
            "'1,5' looks like a decimal comma; write 1.5",
        ),
        (
            "model: panda, start: [0, -45, 0, -135, 0, 90, 0]",
            "'start' looks like degrees, as it holds -135;"
            " in radians the angles are [0, -0.7854, 0, -2.356, 0, 1.571, 0]",
        ),
        (
            "model: floating_gripper, start: [0, 0, 0, 0, 0, 0, 0]",
            "a floating_gripper takes no 'start'; it starts at its 'position' and 'rpy_deg'",
        ),
    ],
)
def test_robots(refusal, entry, cause):
    assert refusal(f"robots:\n  arm: {{{entry}}}\n{WAIT}") == (2, cause)


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ("(dynamic ball", "unbalanced parentheses: '(dynamic ball' is not closed"),
        ("(dynamic ball (touch ball floor)", "unbalanced parentheses: '(dynamic ball' is not closed"),
        ("(dynamic ball))", "unbalanced parentheses: a ')' has no '('"),
        ("dynamic(ball)", "'dynamic' stands outside parentheses; a literal looks like (predicate body ...)"),
        ("", "this phase is empty; write '()' for a phase with no literal"),
        (".. (dynamic ball)", "'..' continues a phase, but no line of literals comes before it"),
        ("{steps: 3}", "entry 1 of 'skeleton' needs a value for 'do'"),
        ("{do: {a: b}}", "expected literals such as (dynamic ball), not a map"),
        ("{(), steps: 3}", "in a map, the literals follow the key 'do', as in {do: (dynamic ball), duration: 2}"),
        ("{do: (), step: 3}", "unknown key 'step'; did you mean 'steps'?"),
        ("{do: (), steps: 2.5}", "'steps' must be a whole number from 1 to 20,000, not '2.5'"),
        ("{do: (), steps: 0}", "'steps' must be a whole number from 1 to 20,000, not '0'"),
        ("{do: (), duration: 0}", "'duration' must be positive, not '0'"),
        ("{do: (bounce ball floor elasticity=0,5)}", "'0,5' looks like a decimal comma; write 0.5"),
    ],
)
def test_phases(refusal, entry, cause):
    assert refusal(f"{SCENE}skeleton:\n  - {entry}\n") == (5, cause)


@pytest.mark.parametrize(
    ("literal", "cause"),
    [
        ("(dinamic ball)", "unknown predicate 'dinamic'; did you mean 'dynamic'?"),
        ("(contact_slid ball floor)", "unknown predicate 'contact_slid'; did you mean 'contact_slide'?"),
        ("(dynamic Ball)", "unknown body 'Ball'; did you mean 'ball'?"),
        ("(dynamic ball floor)", "expected 1 body, as in (dynamic object), not 2"),
        ("(bounce ball floor 0.9)", "expected 2 bodies, as in (bounce a b friction=0 elasticity=0.9), not 3"),
        ("(touch ball, floor)", "separate the bodies with spaces, not commas"),
        ("(touch ball back wall)", "a literal cannot name 'back wall'; rename it without spaces or '='"),
        ("(bounce ball floor elastic=1)", "unknown option 'elastic'; did you mean 'elasticity'?"),
        ("(touch ball floor until=2)", "'touch' takes no options"),
        ("(dynamic ball until=2)", "a mode lasts until the object's next mode, so it takes no 'until'"),
        ("(bounce ball floor until=2)", "a bounce lasts one instant, so it takes no 'until'"),
        ("(bounce ball floor elasticity=1.1)", "'elasticity' must be from 0 to 1"),
        ("(bounce ball floor elasticity=-0.1)", "'elasticity' must be from 0 to 1"),
        ("(contact ball floor friction=-1)", "'friction' cannot be negative"),
        ("(contact ball floor friction=0,5)", "'0,5' looks like a decimal comma; write 0.5"),
        ("(contact ball floor friction=nan)", "'friction' must be a finite number, not 'nan'"),
        ("(contact ball floor friction=)", "'friction' must be a number, not empty"),
        ("(contact ball floor friction=1 Friction=2)", "'friction' is given twice"),
    ],
)
def test_literals(refusal, literal, cause):
    text = f"{SCENE}  back wall: {{sphere: 1}}\nskeleton:\n  - (touch ball floor)\n    .. {literal}\n"
    assert refusal(text) == (7, f"{literal}: {cause}")


@pytest.mark.parametrize(
    ("rest", "line", "cause"),
    [
        ("", 0, "the task needs one of the keys 'skeleton', 'goal'"),
        ("skeleton: []", 4, "the skeleton has no phase; '()' is a phase with no literal"),
        ("skeleton: {do: ()}", 4, "'skeleton' must be a list of phases, each starting with '- ', not a map"),
        ("skelton: [()]", 4, "unknown key 'skelton'; did you mean 'skeleton'?"),
        ("skeleton: |\n  ()\n  (dynamic\n  ball)", 6, "unbalanced parentheses: '(dynamic' is not closed"),
        (
            "skeleton:\n()\n()",
            5,
            "start a phase with '- ', and indent its further lines below it, with no comment in between",
        ),
        (
            "skeleton:\n  - ()\n    - ()",
            6,
            "a '-' starts a phase only in line with the other phases' dashes, and with a space after it",
        ),
        (
            "skeleton:\n  - ()\n    steps: 2",
            6,
            "a phase with settings is a map, as in '- {do: (dynamic ball), duration: 2}'",
        ),
        ("  ball: {sphere: 2}", 4, "duplicate key 'ball'; it is already on line 2"),
        ("\ta: {sphere: 1}", 4, "a tab is not allowed here; use spaces"),
        (" a: {sphere: 1}", 4, "this line is not indented like the entries before it"),
        ("  a:\n    sphere:1\n    mass: 1", 5, "expected 'key: value', with a space after the colon"),
        ("  a:\n    mass: 1\n    sphere:1\n" + WAIT, 6, "expected 'key: value', with a space after the colon"),
        ("  a:\n    sphere: 1\n    mass: 1,5", 6, "'1,5' looks like a decimal comma; write 1.5"),
        ("  a:\n    box:\n      - 1\n      - x\n      - 1", 7, "entry 2 of 'box' must be a number, not 'x'"),
        ("  a: {sphere: 1, parent: b}\n  b: {sphere: 1, parent: a}\n" + WAIT, 4, "a cycle of parents: a -> b -> a"),
        ('  "a\\nb": {sphere: 1}', 4, "a name cannot hold the character U+000A"),
        ("  '': {sphere: 1}", 4, "a name must have 1 to 100 characters, not 0"),
        ("costs: {contrl: 1}", 4, "unknown key 'contrl'; did you mean 'control'?"),
        ("costs: {force: -1}", 4, "'force' must be at least 0, not '-1'"),
        ("limits: {speed: 0}", 4, "'speed' must be positive, not '0'"),
        ("limits: {speed: slow}", 4, "'speed' must be true, false or a positive number, not 'slow'"),
        (
            "description: Goal: lift",
            4,
            "unexpected ':'; check the indentation here and on the line above, and quote text that holds ': '",
        ),
        ("description: a\x07", 4, "the character U+0007 is not allowed; delete it"),
        ('description: "\\ud800"', 4, "the character U+D800 is not allowed; delete it"),
        ('description: "\\UFFFFFFFF"', 4, "not valid YAML: an escape or a directive holds a number that is too large"),
        ('description: "C:\\data"', 4, "not valid YAML: found unknown escape character 'd'"),
        ("```", 4, "this is a Markdown code fence; delete the lines that start with ```"),
        ("---\n" + WAIT, 5, "a second document follows '---'; a file holds one task"),
    ],
)
def test_the_rest_of_the_file(refusal, rest, line, cause):
    assert refusal(SCENE + rest) == (line, cause)


def test_files_that_hold_no_task(refusal):
    assert refusal("# to do\n") == (0, "the file is empty apart from comments")
    assert refusal("- a\n") == (1, "the task must be a map with keys such as 'objects', not a list")
    assert refusal(WAIT) == (0, "the task needs 'objects' or 'robots'")


def test_limits_on_size(refusal):
    assert refusal("#" * 1_000_001) == (0, "the file is larger than the limit of 1,000,000 bytes")
    assert refusal("a: " + "[" * 5000) == (1, "lists and maps are nested more than 20 deep")
    objects = "".join(f"  o{number}: *o\n" for number in range(1000))
    assert refusal(f"objects:\n  o: &o {{sphere: 1}}\n{objects}") == (
        1,
        "1,001 objects are more than the limit of 1,000",
    )
    assert refusal(f"{SCENE}skeleton: |\n" + "  ()\n" * 1001) == (4, "1,001 phases are more than the limit of 1,000")
    steps = "skeleton:\n  - {do: (), steps: 20000}\n  - ()"
    assert refusal(SCENE + steps) == (6, "this phase ends on step 20,020, beyond the limit of 20,000 steps")
    literals = "skeleton:\n" + f"  - {'(touch ball floor)' * 1000}\n" * 3
    assert refusal(SCENE + literals) == (7, "there are more literals than the limit of 2,000")


def test_limits_on_aliases(refusal):
    doubling = "a0: &a0 [1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))
    expanded = "with its aliases expanded, the file holds more than the limit of "
    assert refusal(doubling) == (15, expanded + "50,000 values")
    assert refusal(f"a: &a {'x' * 10_000}\nb: [{'*a, ' * 100}]") == (2, expanded + "1,000,000 characters")
