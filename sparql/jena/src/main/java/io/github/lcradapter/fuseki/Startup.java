package io.github.lcradapter.fuseki;

import org.apache.jena.assembler.Assembler;
import org.apache.jena.assembler.exceptions.AssemblerException;
import org.apache.jena.query.Dataset;
import org.apache.jena.rdf.model.Resource;
import org.apache.jena.rdf.model.ResourceFactory;
import org.apache.jena.sparql.core.DatasetGraph;
import org.apache.jena.sparql.core.assembler.AssemblerUtils;
import org.apache.jena.sparql.core.assembler.DatasetAssembler;
import org.apache.jena.sparql.core.assembler.DatasetAssemblerVocab;
import org.apache.jena.sparql.core.mem.DatasetGraphInMemory;
import org.apache.jena.sparql.pfunction.PropertyFunctionRegistry;
import org.apache.jena.sys.JenaSubsystemLifecycle;
import org.apache.jena.tdb2.sys.TDBInternal;

/** Registers {@code lcr:Dataset} and {@code lcr:status}. Jena's service loader finds it. */
public final class Startup implements JenaSubsystemLifecycle {
  @Override
  public void start() {
    AssemblerUtils.registerDataset(
        ResourceFactory.createResource(Settings.NAMESPACE + "Dataset"), new SidecarAssembler());
    PropertyFunctionRegistry.get().put(Settings.NAMESPACE + "status", uri -> new StatusFunction());
  }

  @Override
  public void stop() {}

  private static final class SidecarAssembler extends DatasetAssembler {
    @Override
    protected DatasetGraph createDataset(Assembler assembler, Resource root) {
      Settings settings = Settings.read(root);
      Resource inner = Settings.dataset(root);
      DatasetGraph base = ((Dataset) assembler.open(inner)).asDatasetGraph();
      boolean inMemory = base instanceof DatasetGraphInMemory;
      if (!inMemory && !TDBInternal.isBackedByTDB(base)) {
        throw new AssemblerException(
            root, "ja:dataset must be a tdb2:DatasetTDB2 or a ja:MemoryDataset");
      }
      if (inMemory && inner.hasProperty(DatasetAssemblerVocab.pDatasetName)) {
        throw new AssemblerException(
            root,
            "ja:dataset cannot have a ja:name, through which writes would pass the sidecar by");
      }
      DatasetGraph dataset = new SidecarDataset(base, settings);
      AssemblerUtils.mergeContext(root, dataset.getContext());
      return dataset;
    }
  }
}
