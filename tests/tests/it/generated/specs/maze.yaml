# A graph whose moves are too irregular for branches.
energy: {capacity: 40}
game:
  initial: q0
  states:
    q0: {owner: controller, priority: 0, edges: [{to: q1, weight: 0, label: on}, {to: q3, weight: -1, label: off}]}
    q1: {owner: environment, priority: 2, edges: [{to: q2, weight: 1, label: on}, {to: q10, weight: 4, label: off}]}
    q2: {owner: environment, priority: 2, edges: [{to: q3, weight: 4, label: on}, {to: q17, weight: 2, label: off}]}
    q3: {owner: controller, priority: 2, edges: [{to: q4, weight: 9, label: on}, {to: q24, weight: 0, label: off}]}
    q4: {owner: environment, priority: 2, edges: [{to: q5, weight: 5, label: on}, {to: q31, weight: 5, label: off}]}
    q5: {owner: environment, priority: 0, edges: [{to: q6, weight: 3, label: on}, {to: q38, weight: 3, label: off}]}
    q6: {owner: controller, priority: 2, edges: [{to: q7, weight: 3, label: on}, {to: q45, weight: 1, label: off}]}
    q7: {owner: environment, priority: 2, edges: [{to: q8, weight: 5, label: on}, {to: q4, weight: -1, label: off}]}
    q8: {owner: environment, priority: 2, edges: [{to: q9, weight: 9, label: on}, {to: q11, weight: 4, label: off}]}
    q9: {owner: controller, priority: 2, edges: [{to: q10, weight: 4, label: on}, {to: q18, weight: 2, label: off}]}
    q10: {owner: environment, priority: 0, edges: [{to: q11, weight: 1, label: on}, {to: q25, weight: 0, label: off}]}
    q11: {owner: environment, priority: 2, edges: [{to: q12, weight: 0, label: on}, {to: q32, weight: 5, label: off}]}
    q12: {owner: controller, priority: 2, edges: [{to: q13, weight: 1, label: on}, {to: q39, weight: 3, label: off}]}
    q13: {owner: environment, priority: 2, edges: [{to: q14, weight: 4, label: on}, {to: q46, weight: 1, label: off}]}
    q14: {owner: environment, priority: 2, edges: [{to: q15, weight: 9, label: on}, {to: q5, weight: -1, label: off}]}
    q15: {owner: controller, priority: 0, edges: [{to: q16, weight: 5, label: on}, {to: q12, weight: 4, label: off}]}
    q16: {owner: environment, priority: 2, edges: [{to: q17, weight: 3, label: on}, {to: q19, weight: 2, label: off}]}
    q17: {owner: environment, priority: 2, edges: [{to: q18, weight: 3, label: on}, {to: q26, weight: 0, label: off}]}
    q18: {owner: controller, priority: 2, edges: [{to: q19, weight: 5, label: on}, {to: q33, weight: 5, label: off}]}
    q19: {owner: environment, priority: 2, edges: [{to: q20, weight: 9, label: on}, {to: q40, weight: 3, label: off}]}
    q20: {owner: environment, priority: 0, edges: [{to: q21, weight: 4, label: on}, {to: q47, weight: 1, label: off}]}
    q21: {owner: controller, priority: 2, edges: [{to: q22, weight: 1, label: on}, {to: q6, weight: -1, label: off}]}
    q22: {owner: environment, priority: 2, edges: [{to: q23, weight: 0, label: on}, {to: q13, weight: 4, label: off}]}
    q23: {owner: environment, priority: 2, edges: [{to: q24, weight: 1, label: on}, {to: q20, weight: 2, label: off}]}
    q24: {owner: controller, priority: 2, edges: [{to: q25, weight: 4, label: on}, {to: q27, weight: 0, label: off}]}
    q25: {owner: environment, priority: 0, edges: [{to: q26, weight: 9, label: on}, {to: q34, weight: 5, label: off}]}
    q26: {owner: environment, priority: 2, edges: [{to: q27, weight: 5, label: on}, {to: q41, weight: 3, label: off}]}
    q27: {owner: controller, priority: 2, edges: [{to: q28, weight: 3, label: on}, {to: q0, weight: 1, label: off}]}
    q28: {owner: environment, priority: 2, edges: [{to: q29, weight: 3, label: on}, {to: q7, weight: -1, label: off}]}
    q29: {owner: environment, priority: 2, edges: [{to: q30, weight: 5, label: on}, {to: q14, weight: 4, label: off}]}
    q30: {owner: controller, priority: 0, edges: [{to: q31, weight: 9, label: on}, {to: q21, weight: 2, label: off}]}
    q31: {owner: environment, priority: 2, edges: [{to: q32, weight: 4, label: on}, {to: q28, weight: 0, label: off}]}
    q32: {owner: environment, priority: 2, edges: [{to: q33, weight: 1, label: on}, {to: q35, weight: 5, label: off}]}
    q33: {owner: controller, priority: 2, edges: [{to: q34, weight: 0, label: on}, {to: q42, weight: 3, label: off}]}
    q34: {owner: environment, priority: 2, edges: [{to: q35, weight: 1, label: on}, {to: q1, weight: 1, label: off}]}
    q35: {owner: environment, priority: 0, edges: [{to: q36, weight: 4, label: on}, {to: q8, weight: -1, label: off}]}
    q36: {owner: controller, priority: 2, edges: [{to: q37, weight: 9, label: on}, {to: q15, weight: 4, label: off}]}
    q37: {owner: environment, priority: 2, edges: [{to: q38, weight: 5, label: on}, {to: q22, weight: 2, label: off}]}
    q38: {owner: environment, priority: 2, edges: [{to: q39, weight: 3, label: on}, {to: q29, weight: 0, label: off}]}
    q39: {owner: controller, priority: 2, edges: [{to: q40, weight: 3, label: on}, {to: q36, weight: 5, label: off}]}
    q40: {owner: environment, priority: 0, edges: [{to: q41, weight: 5, label: on}, {to: q43, weight: 3, label: off}]}
    q41: {owner: environment, priority: 2, edges: [{to: q42, weight: 9, label: on}, {to: q2, weight: 1, label: off}]}
    q42: {owner: controller, priority: 2, edges: [{to: q43, weight: 4, label: on}, {to: q9, weight: -1, label: off}]}
    q43: {owner: environment, priority: 2, edges: [{to: q44, weight: 1, label: on}, {to: q16, weight: 4, label: off}]}
    q44: {owner: environment, priority: 2, edges: [{to: q45, weight: 0, label: on}, {to: q23, weight: 2, label: off}]}
    q45: {owner: controller, priority: 0, edges: [{to: q46, weight: 1, label: on}, {to: q30, weight: 0, label: off}]}
    q46: {owner: environment, priority: 2, edges: [{to: q47, weight: 4, label: on}, {to: q37, weight: 5, label: off}]}
    q47: {owner: environment, priority: 2, edges: [{to: q0, weight: 9, label: on}, {to: q44, weight: 3, label: off}]}
