Entry = dict


def figures_of(plan):
    return {}
