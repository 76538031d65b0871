rule generate_networks:
    """The recipe of every network. Workers draw each from its seed, which is faster than reading it."""
    output:
        plan=graph.work("plan-{digest}.json"),
    input:
        graph.before_plan,
    log:
        graph.log("generate_networks-{digest}.log"),
    localrule: True
    run:
        graph.jobs.generate_networks(wildcards.study, output.plan, log[0])


# critical_stretch, relax_twin and simulate: one job for each shard of a study.
# The marks are temporary, so that a store is never rebuilt without a look at what the journal lacks.
for stage in graph.stages:

    rule:
        name:
            stage
        input:
            plan=graph.plan_file,
            earlier=graph.earlier_stage(stage),
        output:
            done=temp(touch(graph.work(f"{stage}-{{shard}}.done"))),
        params:
            stage=stage,
        log:
            graph.log(f"{stage}-{{shard}}.log"),
        threads: graph.threads(stage)
        resources:
            **graph.resources(stage),
        localrule: graph.dask_is_remote
        run:
            graph.jobs.run_stage(input.plan, params.stage, int(wildcards.shard), threads, log[0])
