rule figure:
    input:
        store=graph.store,
    output:
        png=report(
            graph.figure("png"),
            caption="../report/figure.rst",
            category="{study}",
            labels={"figure": "{figure}"},
        ),
        pdf=graph.figure("pdf"),
    params:
        caption=graph.caption,
    log:
        graph.log("{figure}.png.log"),
    localrule: True
    conda:
        "../envs/entnet.yaml"
    script:
        "../scripts/figure.py"


rule animation:
    input:
        store=graph.store,
    output:
        gif=report(
            graph.figure("gif"),
            caption="../report/figure.rst",
            category="{study}",
            labels={"figure": "{figure}"},
        ),
    params:
        caption=graph.caption,
    log:
        graph.log("{figure}.gif.log"),
    localrule: True
    conda:
        "../envs/entnet.yaml"
    script:
        "../scripts/figure.py"


rule claims:
    input:
        stores=graph.stores(),
    output:
        csv=graph.in_output("claims.csv"),
        markdown=graph.in_output("claims.md"),
        html=report(
            graph.in_output("claims.html"),
            caption="../report/claims.rst",
            category="Claims",
            labels={"table": "claims"},
        ),
    log:
        graph.in_output("logs/claims.log"),
    localrule: True
    conda:
        "../envs/entnet.yaml"
    script:
        "../scripts/claims.py"
