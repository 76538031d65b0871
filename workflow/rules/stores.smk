rule aggregate:
    """Writes the store, but does not declare it: Snakemake would delete the earlier one before the new one is whole."""
    input:
        plan=graph.plan_file,
        stages=graph.every_stage,
    output:
        done=temp(touch(graph.work("aggregate.done"))),
    log:
        graph.log("aggregate.log"),
    priority: 1  # a finished study's store does not wait for the other studies
    localrule: True
    run:
        graph.jobs.aggregate(input.plan, log[0])


rule store:
    """Makes the store a target and an input for other rules. A rule with no action deletes nothing."""
    input:
        graph.work("aggregate.done"),
    output:
        directory(graph.store),
    localrule: True
