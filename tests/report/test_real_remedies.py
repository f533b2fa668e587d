"""The report on a plan that breaks a rule of real physics."""

from real_cases import lift

from lgp_nlp.checker import check
from lgp_nlp.plan.plan import CheckedPlan
from lgp_nlp.report.content import to_data
from lgp_nlp.report.investigate import diagnose
from lgp_nlp.report.text import report_lines

REMEDY = "leave room for a grasp nearer to its centre of mass"


def test_the_text_the_json_and_the_diagnosis_give_the_line_and_the_remedy():
    case = lift(mass=1, offset=0.1)
    plan = CheckedPlan(case.scene.task, case.motion, "infeasible", check(case.scene, case.motion))
    place = f"line {case.line('(stable gripper bar)')} (stable gripper bar)"
    where, what, remedy = report_lines(plan)[3:6]
    assert where.startswith(f"  {place}") and "grasp holds: " in what and remedy.startswith(f"    try: {REMEDY}")
    assert to_data(plan, None)["violations"][0]["rules"][0]["remedy"].startswith(REMEDY)
    assert diagnose(plan, time_limit=0).advice[0].startswith(f"for {place}, {REMEDY}")
