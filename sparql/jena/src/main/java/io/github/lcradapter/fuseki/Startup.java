package io.github.lcradapter.fuseki;

import org.apache.jena.assembler.Assembler;
import org.apache.jena.query.Dataset;
import org.apache.jena.rdf.model.Resource;
import org.apache.jena.rdf.model.ResourceFactory;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.assembler.AssemblerUtils;
import org.apache.jena.sparql.core.assembler.DatasetAssembler;
import org.apache.jena.sparql.engine.QueryEngineRegistry;
import org.apache.jena.sparql.pfunction.PropertyFunctionRegistry;
import org.apache.jena.sys.JenaSubsystemLifecycle;

/** Registers {@code lcr:Dataset} and {@code lcr:status}. Jena's service loader finds it. */
public final class Startup implements JenaSubsystemLifecycle {
  @Override
  public void start() {
    AssemblerUtils.registerDataset(
        ResourceFactory.createResource(Settings.NAMESPACE + "Dataset"), new SidecarAssembler());
    PropertyFunctionRegistry.get().put(Settings.NAMESPACE + "status", uri -> new StatusFunction());
    QueryEngineRegistry.addFactory(new FilteredQueries());
  }

  @Override
  public void stop() {}

  private static final class SidecarAssembler extends DatasetAssembler {
    @Override
    protected DatasetGraph createDataset(Assembler assembler, Resource root) {
      Settings settings = Settings.read(root);
      Wrappers.checkOutside(root);
      DatasetGraph base = ((Dataset) assembler.open(Settings.dataset(root))).asDatasetGraph();
      Wrappers.checkInside(root, base);
      DatasetGraph dataset = new SidecarDataset(base, settings);
      AssemblerUtils.mergeContext(root, dataset.getContext());
      return dataset;
    }
  }
}
