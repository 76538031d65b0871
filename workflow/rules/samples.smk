rule generate_networks:
    """The recipe of every network. Workers draw each from its seed, which is faster than reading it."""
    output:
        plan=graph.work("plan-{digest}.json"),
    input:
        graph.retry,
    params:
        plan=graph.plan_json,
    log:
        graph.log("generate_networks-{digest}.log"),
    localrule: True
    conda:
        "../envs/entnet.yaml"
    script:
        "../scripts/generate_networks.py"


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
            settings=graph.settings_json,
        log:
            graph.log(f"{stage}-{{shard}}.log"),
        benchmark:
            graph.log(f"{stage}-{{shard}}.tsv")
        threads: graph.threads(stage)
        resources:
            **graph.resources(stage),
        localrule: graph.dask_is_remote
        conda:
            "../envs/entnet.yaml"
        script:
            "../scripts/run_stage.py"
